//! The playground's server and its guards. The page itself is tested in a browser, in `tests/browser`.

use crate::support::{BINARY, Folder, Running};
use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::Stdio;

struct Server {
    address: String,
    _process: Running,
    folder: Folder,
}

impl Server {
    fn start() -> Self {
        let folder = Folder::new().with("own.cfg", "S -> secret").with("own.lark", "word: \"secret\"\n");
        let command = folder.command(BINARY).args(["serve", "--port", "0"]).stdout(Stdio::piped()).spawn();
        let mut process = Running(command.unwrap());
        let greeting = BufReader::new(process.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        Self { address: greeting.split('/').nth(2).unwrap().into(), _process: process, folder }
    }

    fn send(&self, request: &str) -> (u16, String) {
        let (mut stream, mut response) = (TcpStream::connect(&self.address).unwrap(), String::new());
        stream.write_all(request.as_bytes()).unwrap();
        stream.read_to_string(&mut response).unwrap();
        (response[9..12].parse().unwrap(), response.split_once("\r\n\r\n").unwrap().1.into())
    }

    fn get(&self, path: &str, headers: &str) -> u16 {
        self.send(&format!("GET {path} HTTP/1.1\r\n{headers}\r\n\r\n")).0
    }

    fn post(&self, route: &str, body: &Value) -> Value {
        let (body, host) = (body.to_string(), &self.address);
        let head = format!("POST /api/{route} HTTP/1.1\r\nHost: {host}\r\nContent-Length: {}", body.len());
        serde_json::from_str(&self.send(&format!("{head}\r\n\r\n{body}")).1).unwrap()
    }
}

#[test]
fn it_listens_on_loopback_and_answers_only_its_own_page() {
    let server = Server::start();
    let own = &server.address;
    assert!(own.starts_with("127.0.0.1:"));
    assert_eq!(server.get("/", &format!("Host: {own}\r\nOrigin: http://{own}")), 200);
    assert_eq!(server.get("/", "Host: localhost:8000"), 200);
    assert_eq!(server.get("/", "Host: localhost.invalid"), 403);
    assert_eq!(server.get("/", "Accept: */*"), 403);
    for origin in ["http://other.invalid", "http://127.0.0.1:1", "null"] {
        assert_eq!(server.get("/", &format!("Host: {own}\r\nOrigin: {origin}")), 403);
    }
}

#[test]
fn requests_are_bounded_in_size_and_time() {
    let server = Server::start();
    assert_eq!(server.get("/", "Host: localhost\r\nContent-Length: 99999999999"), 413);
    assert_eq!(server.get("/", "Host: localhost\r\nTransfer-Encoding: chunked"), 411);
    assert_eq!(server.get("/", &format!("Host: localhost\r\nCookie: {}", "x".repeat(40_000))), 431);
    assert_eq!(server.send("no request\r\n\r\n").0, 400);
    assert_eq!(server.get("/", "Host: localhost\r\nContent-Length: 1"), 408);
    assert_eq!(server.get("/", "Host: localhost"), 200);
}

#[test]
fn no_request_makes_it_read_a_file() {
    let server = Server::start();
    assert_eq!(server.get("/own.cfg", "Host: localhost"), 404);
    for query in [
        json!({ "builtin": "own.cfg", "text": "_" }),
        json!({ "builtin": server.folder.path("own.cfg"), "text": "_" }),
        json!({ "grammar": "start: word\n%import .own.word\n", "notation": "lark", "text": "_" }),
        json!({ "grammar": "version = 1\ngrammar = 'own.lark'\nstart = 'word'\n", "notation": "toml", "text": "_" }),
    ] {
        let reply = server.post("results", &query);
        assert!(reply["message"].is_string() && !reply.to_string().contains("secret"), "{reply}");
    }
}

#[test]
fn the_routes_give_results_trees_and_passes() {
    let server = Server::start();
    let query = json!({ "grammar": "S -> ( ) | ( S )", "notation": "cfg", "text": "( ( )" });
    assert_eq!(server.post("results", &query)["results"][0]["distance"], 1);
    assert_eq!(server.post("parse", &query)["valid"], false);
    let passes = server.post("matrix", &query)["passes"].as_array().unwrap().clone();
    assert!(passes.last().unwrap()["clauses"].as_u64() < passes[0]["clauses"].as_u64());
}

#[test]
fn the_page_is_told_which_notations_have_a_lexer() {
    let (_, body) = Server::start().send("GET /api/notations HTTP/1.1\r\nHost: localhost\r\n\r\n");
    let notations: Vec<Value> = serde_json::from_str(&body).unwrap();
    assert!(notations.contains(&json!({ "extension": "tidy", "lexer": false })));
    assert!(notations.contains(&json!({ "extension": "ebnf", "lexer": true })));
}
