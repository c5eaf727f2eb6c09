import { BinaryAgreement } from "./binary-agreement";
import { LocalCoin } from "./coins";
import { ConditionDetector } from "./detectors";

/** Decides in three steps when one input leads the other by more than t. */
@unmanaged
export class Condition extends BinaryAgreement<ConditionDetector, LocalCoin> {
  moduleId(): u32 {
    return 0x0801;
  }
}
