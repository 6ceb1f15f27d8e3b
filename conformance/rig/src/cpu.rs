//! The core. Unicorn has no interrupt controller, so handlers are entered and left here.

use unicorn_engine::{Arch, ArmCpuModel, Context, Mode, Prot, RegisterARM, Unicorn, uc_error};

use crate::soc::{Cycles, Pause, Soc};

pub(crate) const RAM: u32 = 0x2000_0000;
pub(crate) const RAM_BYTES: usize = 0x3_8000;
const FLASH: u32 = 0x0800_0000;
const FLASH_BYTES: u64 = 0x8_0000;
/// Where handlers return to: an address that the chip does not use, holding a WFI to end the run.
const HANDLER_EXIT: u32 = 0x1000_0000;
const WFI: [u8; 2] = [0x30, 0xBF];
/// The peripherals, the factory data and the core's own registers.
const DEVICES: [(u64, u64); 3] = [
    (0x4000_0000, 0x6_0000),
    (0x0820_0000, 0x1000),
    (0xE000_E000, 0x1000),
];
const HARD_FAULT: u32 = 3;
/// Entering a handler and leaving it.
const HANDLER_CYCLES: Cycles = 24;
/// Refilling the pipeline after the branch that ends a block.
const BRANCH_CYCLES: Cycles = 2;
/// After so many turns, a loop is looked at to see whether it is a wait. Looking is slow.
const TURNS_BEFORE_LOOKING: u32 = 12;

#[derive(Clone, Copy, PartialEq)]
enum Activity {
    Running,
    /// In a loop that only a handler can end. It need not be run.
    Spinning,
    /// After a `WFI`.
    Sleeping,
}

/// Recognises a wait: a block that branches to itself, touches no device and changes no register.
#[derive(Default)]
struct LoopWatch {
    block: u64,
    device_accesses: u64,
    turns: u32,
    registers: [u64; 14],
}

impl LoopWatch {
    fn is_waiting(&mut self, engine: &Unicorn<'_, Soc>, block: u64) -> bool {
        let device_accesses = engine.get_data().device_accesses;
        let is_same = (block, device_accesses) == (self.block, self.device_accesses);
        (self.block, self.device_accesses) = (block, device_accesses);
        self.turns = if is_same { self.turns + 1 } else { 0 };
        if self.turns == TURNS_BEFORE_LOOKING {
            self.registers = registers(engine);
        }
        let is_waiting =
            self.turns == TURNS_BEFORE_LOOKING + 1 && self.registers == registers(engine);
        if is_waiting {
            self.turns = 0;
        }
        is_waiting
    }
}

fn registers(engine: &Unicorn<'_, Soc>) -> [u64; 14] {
    use RegisterARM as R;
    #[rustfmt::skip]
    let names = [
        R::R0, R::R1, R::R2, R::R3, R::R4, R::R5, R::R6, R::R7, R::R8, R::R9, R::R10, R::R11, R::R12, R::LR,
    ];
    names.map(|name| engine.reg_read(name).unwrap_or_default())
}

pub(crate) struct Cpu {
    engine: Unicorn<'static, Soc>,
    at_reset: Context,
    /// What each running handler interrupted.
    interrupted: Vec<Context>,
    origin: u32,
    pc: u32,
    activity: Activity,
}

impl Cpu {
    pub(crate) fn new(code: &[u8], origin: u32, soc: Soc) -> Result<Self, uc_error> {
        let mut engine = Unicorn::new_with_data(Arch::ARM, Mode::THUMB, soc)?;
        engine.ctl_set_cpu_model(ArmCpuModel::CORTEX_M4 as i32)?;
        for (address, size, contents) in [
            (FLASH, FLASH_BYTES, (origin, code)),
            (HANDLER_EXIT, 0x1000, (HANDLER_EXIT, &WFI[..])),
        ] {
            engine.mem_map(address.into(), size, Prot::READ | Prot::EXEC)?;
            engine.mem_write(contents.0.into(), contents.1)?;
        }
        engine.mem_map(RAM.into(), RAM_BYTES as u64, Prot::READ | Prot::WRITE)?;
        for (base, size) in DEVICES {
            let read = move |engine: &mut Unicorn<'_, Soc>, offset, width| {
                engine
                    .get_data_mut()
                    .read((base + offset) as u32, width)
                    .into()
            };
            let write = move |engine: &mut Unicorn<'_, Soc>, offset, width, value| {
                engine
                    .get_data_mut()
                    .write((base + offset) as u32, width, value as u32);
            };
            engine.mmio_map(base, size, Some(read), Some(write))?;
        }
        let mut watch = LoopWatch::default();
        engine.add_block_hook(
            FLASH.into(),
            u64::from(FLASH) + FLASH_BYTES,
            move |engine, block, bytes| {
                let soc = engine.get_data();
                let pause =
                    if soc.now >= soc.pause_at || (soc.nvic.is_waiting() && !is_masked(engine)) {
                        Pause::Event
                    } else if watch.is_waiting(engine, block) {
                        Pause::Spin
                    } else {
                        let clocks = Cycles::from(bytes / 2) + BRANCH_CYCLES;
                        return engine.get_data_mut().spend(clocks);
                    };
                engine.get_data_mut().pause = engine.emu_stop().ok().map(|()| pause);
            },
        )?;
        let at_reset = engine.context_init()?;
        Ok(Self {
            engine,
            at_reset,
            interrupted: Vec::new(),
            origin,
            pc: 0,
            activity: Activity::Running,
        })
    }

    pub(crate) fn soc(&self) -> &Soc {
        self.engine.get_data()
    }

    pub(crate) fn soc_mut(&mut self) -> &mut Soc {
        self.engine.get_data_mut()
    }

    pub(crate) fn ram(&self) -> Result<Vec<u8>, uc_error> {
        self.engine.mem_read_as_vec(RAM.into(), RAM_BYTES)
    }

    pub(crate) fn write_ram(&mut self, address: u32, bytes: &[u8]) -> Result<(), uc_error> {
        self.engine.mem_write(address.into(), bytes)
    }

    pub(crate) fn word(&self, address: u32) -> Result<u32, uc_error> {
        let mut bytes = [0; 4];
        self.engine.mem_read(address.into(), &mut bytes)?;
        Ok(u32::from_le_bytes(bytes))
    }

    /// Takes the stack pointer and the first instruction from the image's vector table.
    pub(crate) fn start(&mut self) -> Result<(), uc_error> {
        self.engine.context_restore(&self.at_reset)?;
        let stack_top = self.word(self.origin)?;
        self.engine.reg_write(RegisterARM::SP, stack_top.into())?;
        self.interrupted.clear();
        self.jump(self.word(self.origin + 4)?);
        Ok(())
    }

    pub(crate) fn jump(&mut self, address: u32) {
        (self.pc, self.activity) = (address, Activity::Running);
    }

    /// Whether the core waits for an interrupt.
    pub(crate) fn is_waiting(&self) -> bool {
        self.activity != Activity::Running
    }

    /// Runs or waits until something happens, and at most until `deadline`.
    pub(crate) fn step(&mut self, deadline: Cycles) -> Result<(), uc_error> {
        if self.soc().nvic.is_waiting() {
            if !is_masked(&self.engine) {
                let number = self.soc_mut().nvic.begin();
                self.enter(16 + number)?;
            } else if self.activity == Activity::Sleeping {
                // A masked interrupt ends a sleep too.
                self.activity = Activity::Running;
            }
        }
        let soc = self.engine.get_data_mut();
        (soc.pause_at, soc.pause) = (soc.next_event().min(deadline), None);
        if self.activity != Activity::Running {
            soc.now = soc.now.max(soc.pause_at);
            return Ok(());
        }
        let outcome = self.engine.emu_start(u64::from(self.pc | 1), 0, 0, 0);
        self.pc = self.engine.pc_read()? as u32;
        if let Err(error) = outcome {
            let message = format!("hard fault near {:#010X}: {error:?}", self.pc);
            self.soc_mut().fault(message);
            self.soc_mut().nvic.begin_fault();
            return self.enter(HARD_FAULT);
        }
        if self.pc & !0xF == HANDLER_EXIT {
            return self.leave();
        }
        self.activity = match self.soc().pause {
            Some(Pause::Event) => Activity::Running,
            Some(Pause::Spin) => Activity::Spinning,
            // Unicorn stops by itself only at a WFI.
            None => {
                self.soc_mut().note_sleep();
                Activity::Sleeping
            }
        };
        Ok(())
    }

    fn enter(&mut self, vector: u32) -> Result<(), uc_error> {
        self.interrupted.push(self.engine.context_init()?);
        // The frame's contents are in the context, but it takes up stack all the same.
        let used_fpu = self.engine.reg_read(RegisterARM::CONTROL)? & 4 != 0;
        let frame = &[0; 104][..if used_fpu { 104 } else { 32 }];
        let stack = (self.engine.reg_read(RegisterARM::SP)? & !7) - frame.len() as u64;
        self.engine.mem_write(stack, frame)?;
        self.engine.reg_write(RegisterARM::SP, stack)?;
        self.engine
            .reg_write(RegisterARM::LR, (HANDLER_EXIT | 1).into())?;
        // Out of any IT block, in Thumb state.
        self.engine.reg_write(RegisterARM::XPSR, 1 << 24)?;
        self.soc_mut().spend(HANDLER_CYCLES);
        self.jump(self.word(self.soc().nvic.table + 4 * vector)?);
        Ok(())
    }

    fn leave(&mut self) -> Result<(), uc_error> {
        self.engine
            .context_restore(&self.interrupted.pop().ok_or(uc_error::EXCEPTION)?)?;
        self.pc = self.engine.pc_read()? as u32;
        self.soc_mut().nvic.end();
        Ok(())
    }
}

fn is_masked(engine: &Unicorn<'_, Soc>) -> bool {
    engine
        .reg_read(RegisterARM::PRIMASK)
        .is_ok_and(|mask| mask != 0)
}
