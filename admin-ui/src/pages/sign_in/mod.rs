//! Signing in: the simulator, sign-ups and password links.

mod passwords;
mod sessions;
mod sign_ups;
mod simulator;
mod staff;

pub use passwords::{invite, offer_password_link};
pub use sessions::session_limits;
pub use sign_ups::SignUpsPage;
pub use simulator::Simulator;
pub use staff::staff_sign_in;
