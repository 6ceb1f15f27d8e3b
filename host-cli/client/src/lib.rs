//! Async client for Levetop LT7688/LT7689 serial screens.
