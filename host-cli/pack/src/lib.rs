//! Packs text projects into flash images for Levetop serial screens, and back.
