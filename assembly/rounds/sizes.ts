// Whole-number stand-ins for the logarithms and roots in papers' constants.

/** For `value` ≥ 1. */
export function floorLog2(value: u32): u32 {
  return 31 - clz(value);
}

/** For `value` ≥ 1. */
export function ceilLog2(value: u32): u32 {
  return 32 - clz(value - 1);
}

export function ceilSqrt(value: u32): u32 {
  let root: u32 = 0;
  while (root * root < value) root++;
  return root;
}

export function ceilDivide(value: u32, divisor: u32): u32 {
  return (value + divisor - 1) / divisor;
}
