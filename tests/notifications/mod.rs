//! Mail and webhooks, through the outbox.

mod mail;
mod webhooks;
