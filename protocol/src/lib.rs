//! Wire protocols, link and MCU host drivers for Levetop serial screens.
