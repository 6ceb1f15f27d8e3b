//! Keeps other web sites away. Any page that the user has open can aim requests at loopback.

use std::net::IpAddr;

use axum::{
    extract::{Request, State},
    http::{HeaderMap, HeaderName, HeaderValue, StatusCode, header, uri::Authority},
    middleware::Next,
    response::{IntoResponse, Response},
};

/// The most bytes in a request's path and headers. Other programs' cookies for localhost come too.
const MAX_HEAD: usize = 32 << 10;

const RESPONSE_HEADERS: [(HeaderName, &str); 4] = [
    (
        header::CONTENT_SECURITY_POLICY,
        "default-src 'self'; frame-ancestors 'none'; base-uri 'none'",
    ),
    (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
    (
        HeaderName::from_static("cross-origin-resource-policy"),
        "same-origin",
    ),
    (header::CACHE_CONTROL, "no-store"),
];

/// The names under which the server may be addressed.
#[derive(Clone, Debug)]
pub(super) struct Guard {
    /// The address that it listens on.
    pub(super) listening: IpAddr,
    /// That address as the user wrote it, with its port.
    pub(super) written: String,
}

impl Guard {
    /// Any other name could be one that a foreign site has pointed at this machine.
    fn is_ours(&self, host: &str) -> bool {
        let named = self
            .written
            .rsplit_once(':')
            .is_some_and(|(name, _)| name.eq_ignore_ascii_case(host));
        match host.trim_matches(['[', ']']).parse::<IpAddr>() {
            Ok(address) => {
                address.is_loopback()
                    || address == self.listening
                    || self.listening.is_unspecified()
            }
            Err(_) => named || host.eq_ignore_ascii_case("localhost"),
        }
    }

    fn check(&self, headers: &HeaderMap) -> Result<(), (StatusCode, &'static str)> {
        let authority = |text: &[u8]| {
            Authority::try_from(text)
                .ok()
                .filter(|_| !text.contains(&b'@'))
        };
        let mut hosts = headers
            .get_all(header::HOST)
            .iter()
            .map(|host| authority(host.as_bytes()));
        let (Some(Some(host)), None) = (hosts.next(), hosts.next()) else {
            return Err((
                StatusCode::BAD_REQUEST,
                "a request needs one well-formed Host header\n",
            ));
        };
        if !self.is_ours(host.host()) {
            return Err((
                StatusCode::FORBIDDEN,
                "foreign Host; use the address that the emulator printed\n",
            ));
        }
        let is_page = |origin: &HeaderValue| {
            origin
                .as_bytes()
                .strip_prefix(b"http://")
                .and_then(authority)
                == Some(host.clone())
        };
        if !headers.get_all(header::ORIGIN).iter().all(is_page) {
            return Err((
                StatusCode::FORBIDDEN,
                "foreign Origin; only the emulator's own page may call it\n",
            ));
        }
        Ok(())
    }
}

/// Refuses a foreign or oversize request, and hardens the response to any other.
pub(super) async fn admit(State(guard): State<Guard>, request: Request, next: Next) -> Response {
    let path = request
        .uri()
        .path_and_query()
        .map_or(0, |path| path.as_str().len());
    let headers: usize = request
        .headers()
        .iter()
        .map(|(name, value)| name.as_str().len() + value.len())
        .sum();
    if path + headers > MAX_HEAD {
        return (
            StatusCode::REQUEST_HEADER_FIELDS_TOO_LARGE,
            "the path and headers are too long\n",
        )
            .into_response();
    }
    match guard.check(request.headers()) {
        Ok(()) => (RESPONSE_HEADERS, next.run(request).await).into_response(),
        Err(refusal) => refusal.into_response(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn admits(listening: &str, written: &str, host: &str, origin: Option<&str>) -> bool {
        let mut headers = HeaderMap::from_iter([(header::HOST, host.parse().unwrap())]);
        headers.extend(origin.map(|origin| (header::ORIGIN, origin.parse().unwrap())));
        Guard {
            listening: listening.parse().unwrap(),
            written: written.into(),
        }
        .check(&headers)
        .is_ok()
    }

    #[test]
    fn on_loopback_only_loopback_names_pass() {
        let passes = |host| admits("127.0.0.1", "127.0.0.1:80", host, None);
        assert!(
            ["127.0.0.1:80", "LocalHost:9000", "[::1]:80", "localhost"]
                .into_iter()
                .all(passes)
        );
        let foreign = [
            "other.example",
            "localhost.example:80",
            "127.0.0.1.example",
            "192.0.2.1",
            "a@localhost",
            "",
        ];
        assert!(!foreign.into_iter().any(passes));
    }

    #[test]
    fn on_a_network_addresses_pass_and_so_does_the_name_that_was_given() {
        assert!(admits("0.0.0.0", "0.0.0.0:80", "192.0.2.1:80", None));
        assert!(!admits("0.0.0.0", "0.0.0.0:80", "other.example:80", None));
        assert!(admits(
            "192.0.2.1",
            "bench.example:80",
            "bench.example:80",
            None
        ));
    }

    #[test]
    fn only_the_page_itself_is_a_good_origin() {
        let passes = |origin| admits("127.0.0.1", "127.0.0.1:81", "localhost:81", Some(origin));
        assert!(passes("http://localhost:81"));
        assert!(
            ![
                "null",
                "http://localhost:82",
                "http://other.example:81",
                "https://localhost:81"
            ]
            .into_iter()
            .any(passes)
        );
    }
}
