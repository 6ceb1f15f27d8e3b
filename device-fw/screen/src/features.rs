//! The one place where Cargo's features are read.
//!
//! All code is compiled and type-checked in every build. What these constants switch off is never called,
//! so the linker drops it.

pub(crate) const COMPRESSION: bool = cfg!(feature = "compression");
pub(crate) const JPEG: bool = cfg!(feature = "jpeg");
pub(crate) const ROOMY: bool = cfg!(feature = "roomy");
pub(crate) const SMOOTH_TEXT: bool = cfg!(feature = "smooth-text");
pub(crate) const VARIABLES: bool = cfg!(feature = "variables");

/// One `T` in a build with `variables`, and none otherwise. Reach it with `first_mut`.
///
/// Unlike an `Option`, it takes no RAM when it is absent, and the compiler knows that it is.
pub(crate) type WithVariables<T> = [T; VARIABLES as usize];

/// Makes one at run time. For a large `T`, `[const { T::new() }; _]` would put all its bytes in the flash.
pub(crate) const fn with_variables<T>(value: T) -> WithVariables<T> {
    #[cfg(feature = "variables")]
    return [value];
    #[cfg(not(feature = "variables"))]
    {
        core::mem::forget(value);
        []
    }
}

/// The most bytes that one flash command carries, either way.
pub(crate) const FLASH_PIECE: usize = if ROOMY {
    uarttft_protocol::variable::MAX_FLASH_DATA
} else {
    256
};
