//! The error of the text form.

use alloc::string::String;

/// What is wrong with a piece of text, in words for the person who wrote it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct TextError(String);

impl TextError {
    /// An error with this message.
    pub fn new(message: impl Into<String>) -> Self {
        Self(message.into())
    }
}

/// Makes a [`TextError`] as `format!` makes a string.
macro_rules! text_error {
    ($($message:tt)*) => { $crate::text::TextError::new(alloc::format!($($message)*)) };
}
pub(super) use text_error;
