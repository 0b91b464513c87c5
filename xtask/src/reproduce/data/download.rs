//! One HTTP request, which gives up soon where there is no connection.

use std::time::Duration;

use anyhow::Result;
use ureq::Agent;

/// Far more than any of the archives needs.
const MAX_BYTES: u64 = 64 << 20;

pub(super) fn get(address: &str) -> Result<Vec<u8>> {
    // ring builds far faster than the default provider. An error only says that it is installed.
    #[allow(deprecated, reason = "its lack of post-quantum keys does not matter for public data")]
    let _ = rustls::crypto::ring::default_provider().install_default();
    let seconds = |count| Some(Duration::from_secs(count));
    let agent: Agent = Agent::config_builder()
        .timeout_resolve(seconds(3))
        .timeout_connect(seconds(3))
        .timeout_recv_response(seconds(6))
        .timeout_global(seconds(120))
        .build()
        .into();
    Ok(agent.get(address).call()?.body_mut().with_config().limit(MAX_BYTES).read_to_vec()?)
}
