/** QEMU's arguments for an RV32IMC core, as in the ESP32-C3, with an entropy source. */
export const MACHINE = [
  ...["-machine", "virt", "-cpu", "rv32,a=false,f=false,d=false,zkr=true", "-m", "16M"],
  ...["-bios", "none", "-nodefaults", "-display", "none"],
];
