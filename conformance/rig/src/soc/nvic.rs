//! The interrupt controller.

/// The bootloader's table, which the rig does not have.
const BOOTLOADER_TABLE: u32 = 0x0800_0000;
/// With this grouping, no interrupt can pre-empt another.
const NO_PREEMPTION: u32 = 7;
const SLEEP_DEEP: u32 = 1 << 2;

pub(crate) struct Nvic {
    pub(crate) table: u32,
    /// The low bits of a priority that do not count for pre-emption, less one.
    grouping: u32,
    sleep_control: u32,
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
            grouping: NO_PREEMPTION,
            sleep_control: SLEEP_DEEP,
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

    pub(super) fn sleeps_deeply(&self) -> bool {
        self.sleep_control & SLEEP_DEEP != 0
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
            offset @ (0x100 | 0x104) => (self.enabled >> (8 * (offset & 4))) as u32,
            0xD08 => self.table,
            0xD0C => 0xFA05_0000 | self.grouping << 8,
            0xD10 => self.sleep_control,
            _ => 0,
        }
    }

    pub(super) fn write(&mut self, address: u32, value: u32) -> Result<(), &'static str> {
        let bits = u64::from(value) << (8 * (address & 4));
        match address & 0xFFF {
            0x100 | 0x104 if self.grouping == NO_PREEMPTION => {
                return Err("an interrupt was enabled with the bootloader's priority grouping");
            }
            0x100 | 0x104 => self.enabled |= bits,
            0x180 | 0x184 => self.enabled &= !bits,
            0x200 | 0x204 => self.pending |= bits,
            0x280 | 0x284 => self.pending &= !bits,
            offset @ 0x400..0x440 => self.priorities[offset as usize - 0x400] = value as u8,
            0xD08 => self.table = value & !0x1FF,
            0xD0C if value >> 16 == 0x05FA => self.grouping = value >> 8 & 7,
            0xD10 => self.sleep_control = value,
            _ => {}
        }
        Ok(())
    }

    fn priority(&self, number: u32) -> i16 {
        // The chip has only the top three bits.
        i16::from(self.priorities[number as usize] & 0xE0) >> (self.grouping + 1)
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
