import { BinaryAgreement } from "./binary-agreement";
import { LocalCoin } from "./coins";
import { FastConditionDetector } from "./detectors";

/** Decides in two steps when one input leads the other by more than t, for t < n/4. */
@unmanaged
export class ConditionFast extends BinaryAgreement<FastConditionDetector, LocalCoin> {
  moduleId(): u32 {
    return 0x0901;
  }
}
