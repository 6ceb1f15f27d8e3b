//! Layout of the flash image of Levetop serial screens.
