//! `spackle serve`: the playground. The page is embedded in the binary, and no request can make it read a file.

mod api;
mod http;

use crate::exit::{Exit, Failure};
use crate::terminal::UserTerminal;
use api::Api;
use clap::Args;
use http::{HttpRequest, Response};
use std::net::{IpAddr, TcpListener};
use std::time::Duration;

/// How many requests are served at once. Others wait in the listener's queue.
const WORKERS: usize = 12;

const FILES: &[(&str, &str, &str)] = &[
    ("/", "text/html", include_str!("page/index.html")),
    ("/style.css", "text/css", include_str!("page/style.css")),
    ("/icon.svg", "image/svg+xml", include_str!("page/icon.svg")),
    ("/app.js", "text/javascript", include_str!("page/app.js")),
    ("/backend.js", "text/javascript", include_str!("page/backend.js")),
    ("/dom.js", "text/javascript", include_str!("page/dom.js")),
    ("/editor.js", "text/javascript", include_str!("page/editor.js")),
    ("/matrix.js", "text/javascript", include_str!("page/matrix.js")),
    ("/results.js", "text/javascript", include_str!("page/results.js")),
    ("/tree.js", "text/javascript", include_str!("page/tree.js")),
];

#[derive(Args)]
pub struct ServeArgs {
    /// The port; 0 picks a free one
    #[arg(short, long, default_value_t = 7725)]
    port: u16,

    /// The address to listen on; any other than loopback lets other machines use this one's processor
    #[arg(long, value_name = "ADDRESS", default_value = "127.0.0.1")]
    host: IpAddr,

    /// Time for each request's search
    #[arg(long, value_name = "TIME", default_value = "2s", value_parser = crate::question::duration)]
    timeout: Duration,
}

pub fn run(args: &ServeArgs, terminal: UserTerminal) -> Result<Exit, Failure> {
    let taken =
        |error| Failure::usage(format!("cannot listen on {} port {}: {error}; try --port 0", args.host, args.port));
    let listener = TcpListener::bind((args.host, args.port)).map_err(taken)?;
    terminal.print(format!("The playground is at http://{}/\n", listener.local_addr().map_err(taken)?))?;
    let api = Api::new(args.timeout);
    std::thread::scope(|scope| {
        for _ in 0..WORKERS {
            scope.spawn(|| {
                for stream in listener.incoming().flatten() {
                    let response = HttpRequest::read(&stream).map(|request| route(&request, &api, args.host));
                    // A browser hangs up on the answers that it no longer wants.
                    let _ = response.unwrap_or_else(|refusal| refusal).send(&stream);
                }
            });
        }
    });
    Ok(Exit::Success)
}

fn route(request: &HttpRequest, api: &Api, listening: IpAddr) -> Response {
    let host = request.header("host").unwrap_or_default();
    if !is_own_host(host, listening) {
        return Response::refusal("403 Forbidden", "the Host must be localhost or this server's address");
    }
    if request.header("origin").is_some_and(|origin| origin.strip_prefix("http://") != Some(host)) {
        return Response::refusal("403 Forbidden", "requests from other sites are refused");
    }
    match (request.method.as_str(), request.path.as_str()) {
        ("GET", "/api/languages") => api.languages(),
        ("GET", "/api/notations") => api.notations(),
        ("POST", path) if path.starts_with("/api/") => api.answer(path, &request.body),
        ("GET", path) => match FILES.iter().find(|file| file.0 == path) {
            Some(&(_, content_type, body)) => Response::ok(content_type, body),
            None => Response::refusal("404 Not Found", "no such page"),
        },
        _ => Response::refusal("405 Method Not Allowed", "only GET, and POST under /api/"),
    }
}

/// Another site can point its own name at this machine, so the only name that is trusted is `localhost`.
fn is_own_host(host: &str, listening: IpAddr) -> bool {
    let name = host.rsplit_once(':').filter(|(_, port)| port.parse::<u16>().is_ok()).map_or(host, |(name, _)| name);
    let address = name.trim_start_matches('[').trim_end_matches(']').parse::<IpAddr>();
    name.eq_ignore_ascii_case("localhost")
        || address.is_ok_and(|address| address.is_loopback() || address == listening || listening.is_unspecified())
}
