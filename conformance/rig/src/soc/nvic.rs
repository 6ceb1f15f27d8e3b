//! The interrupt controller.

/// The bootloader's table, which the rig does not have.
const BOOTLOADER_TABLE: u32 = 0x0800_0000;

pub(crate) struct Nvic {
    pub(crate) table: u32,
    enabled: u64,
    pending: u64,
    lines: u64,
    priorities: [u8; 64],
    /// The running handlers, innermost last: each one's priority and its bit.
    active: Vec<(i16, u64)>,
    next: Option<u32>,
}

impl Default for Nvic {
    fn default() -> Self {
        Self {
            table: BOOTLOADER_TABLE,
            enabled: !0,
            pending: 0,
            lines: 0,
            priorities: [0; 64],
            active: Vec::new(),
            next: None,
        }
    }
}

impl Nvic {
    /// Whether an interrupt would be taken now, if the core does not mask it.
    pub(crate) fn is_waiting(&self) -> bool {
        self.next.is_some()
    }

    /// Takes that interrupt, and gives its number.
    pub(crate) fn begin(&mut self) -> u32 {
        let number = self.next.unwrap_or_default();
        self.pending &= !(1 << number);
        self.active.push((self.priority(number), 1 << number));
        self.arbitrate();
        number
    }

    pub(crate) fn begin_fault(&mut self) {
        self.active.push((-1, 0));
        self.arbitrate();
    }

    pub(crate) fn end(&mut self) {
        self.active.pop();
        self.arbitrate();
    }

    pub(super) fn in_handler(&self) -> bool {
        !self.active.is_empty()
    }

    pub(super) fn raise(&mut self, number: u32) {
        self.pending |= 1 << number;
    }

    pub(super) fn set_lines(&mut self, lines: u64) {
        self.lines = lines;
        self.arbitrate();
    }

    pub(super) fn read(&self, address: u32) -> u32 {
        match address & 0xFFF {
            0xD08 => self.table,
            _ => 0,
        }
    }

    pub(super) fn write(&mut self, address: u32, value: u32) {
        let bits = u64::from(value) << (8 * (address & 4));
        match address & 0xFFF {
            0x100 | 0x104 => self.enabled |= bits,
            0x180 | 0x184 => self.enabled &= !bits,
            0x200 | 0x204 => self.pending |= bits,
            0x280 | 0x284 => self.pending &= !bits,
            offset @ 0x400..0x440 => self.priorities[offset as usize - 0x400] = value as u8,
            0xD08 => self.table = value & !0x1FF,
            _ => {}
        }
    }

    fn priority(&self, number: u32) -> i16 {
        (self.priorities[number as usize] >> 5).into()
    }

    fn arbitrate(&mut self) {
        // A line that is still high when its handler ends is pending again.
        self.pending |= self
            .active
            .iter()
            .fold(self.lines, |lines, (_, bit)| lines & !bit);
        let ready = self.pending & self.enabled;
        let ceiling = self
            .active
            .last()
            .map_or(i16::MAX, |&(priority, _)| priority);
        self.next = (ready.trailing_zeros()..64 - ready.leading_zeros())
            .filter(|&number| ready >> number & 1 != 0 && self.priority(number) < ceiling)
            .min_by_key(|&number| self.priority(number));
    }
}
