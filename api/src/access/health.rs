//! What is wrong just now.

use rules::health::Finding;

use super::handles::Support;
use crate::Result;

impl Support {
    pub async fn findings(&self) -> Result<Vec<Finding>> {
        self.actions.findings().await
    }
}
