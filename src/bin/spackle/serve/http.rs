//! As much HTTP as the playground needs: one request on each connection, bounded in size and in time.

use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::time::{Duration, Instant};

const HEAD_BYTES: usize = 16 << 10;
const BODY_BYTES: usize = 1 << 20;
/// The time in which a request must arrive, however slowly it trickles.
const PATIENCE: Duration = Duration::from_secs(5);

/// Scripts and styles come from this server alone, so even text that became markup could not run.
const HEADERS: &str = "Connection: close\r\nCache-Control: no-store\r\nX-Content-Type-Options: nosniff\r\n\
    Content-Security-Policy: default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'\r\n";

pub struct HttpRequest {
    pub method: String,
    pub path: String,
    headers: Vec<(String, String)>,
    pub body: Vec<u8>,
}

pub struct Response {
    status: &'static str,
    content_type: &'static str,
    body: Vec<u8>,
}

impl Response {
    pub fn ok(content_type: &'static str, body: impl Into<Vec<u8>>) -> Self {
        Self { status: "200 OK", content_type, body: body.into() }
    }

    pub fn refusal(status: &'static str, cause: impl Into<String>) -> Self {
        Self { status, content_type: "text/plain", body: cause.into().into_bytes() }
    }

    pub fn send(&self, mut stream: &TcpStream) -> io::Result<()> {
        let Self { status, content_type, body } = self;
        let head = format!(
            "HTTP/1.1 {status}\r\nContent-Type: {content_type}; charset=utf-8\r\nContent-Length: {}\r\n{HEADERS}\r\n",
            body.len()
        );
        stream.set_write_timeout(Some(PATIENCE))?;
        stream.write_all(&[head.as_bytes(), body].concat())?;
        // Closing with a refused body unread would reset the connection, and lose the response.
        stream.shutdown(Shutdown::Write)?;
        io::copy(&mut Hurried::new(stream, Duration::from_secs(1)), &mut io::sink()).map(drop)
    }
}

impl HttpRequest {
    pub fn read(stream: &TcpStream) -> Result<Self, Response> {
        let late = |_| Response::refusal("408 Request Timeout", "the request did not arrive in time");
        let bad = |cause: &str| Response::refusal("400 Bad Request", cause);
        let (mut stream, mut bytes) = (Hurried::new(stream, PATIENCE), Vec::new());
        let mut request = loop {
            let mut chunk = [0; 4096];
            let count = stream.read(&mut chunk).map_err(late)?;
            bytes.extend(&chunk[..count]);
            match Self::parse(&bytes).map_err(|error| bad(&error.to_string()))? {
                Some(request) => break request,
                None if count == 0 => return Err(bad("the request is cut off")),
                None if bytes.len() < HEAD_BYTES => {}
                None => return Err(Response::refusal("431 Request Header Fields Too Large", "the limit is 16 KiB")),
            }
        };
        if request.header("transfer-encoding").is_some() {
            return Err(Response::refusal("411 Length Required", "the request must state its Content-Length"));
        }
        let length =
            request.header("content-length").map_or(Ok(0), str::parse).map_err(|_| bad("bad Content-Length"))?;
        if length > BODY_BYTES {
            return Err(Response::refusal("413 Content Too Large", "the grammar and the input are limited to 1 MiB"));
        }
        let arrived = request.body.len().min(length);
        request.body.resize(length, 0);
        stream.read_exact(&mut request.body[arrived..]).map_err(late)?;
        Ok(request)
    }

    /// The request with as much of its body as `bytes` holds, once its head is whole.
    fn parse(bytes: &[u8]) -> Result<Option<Self>, httparse::Error> {
        let mut headers = [httparse::EMPTY_HEADER; 64];
        let mut head = httparse::Request::new(&mut headers);
        let httparse::Status::Complete(length) = head.parse(bytes)? else { return Ok(None) };
        let pair = |header: &httparse::Header| (header.name.into(), String::from_utf8_lossy(header.value).into());
        Ok(Some(Self {
            method: head.method.unwrap_or_default().into(),
            path: head.path.and_then(|path| path.split('?').next()).unwrap_or_default().into(),
            headers: head.headers.iter().map(pair).collect(),
            body: bytes[length..].into(),
        }))
    }

    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers.iter().find(|(own, _)| own.eq_ignore_ascii_case(name)).map(|(_, value)| value.as_str())
    }
}

/// A stream whose reads share one deadline.
struct Hurried<'a> {
    stream: &'a TcpStream,
    deadline: Instant,
}

impl<'a> Hurried<'a> {
    fn new(stream: &'a TcpStream, time: Duration) -> Self {
        Self { stream, deadline: Instant::now() + time }
    }
}

impl Read for Hurried<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // A time-out of zero is refused, which is the error that is wanted then.
        self.stream.set_read_timeout(Some(self.deadline.saturating_duration_since(Instant::now())))?;
        self.stream.read(buffer)
    }
}
