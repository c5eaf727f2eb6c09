import { BinaryAgreement } from "./binary-agreement";
import { CommonCoin } from "./coins";
import { BenOrDetector } from "./detectors";

/** Ben-Or's algorithm with the global coin of Aguilera and Toueg's section 6. */
@unmanaged
export class BenOrCommon extends BinaryAgreement<BenOrDetector, CommonCoin> {
  moduleId(): u32 {
    return 0x0701;
  }
}
