import { BinaryAgreement } from "./binary-agreement";
import { LocalCoin } from "./coins";
import { BenOrDetector } from "./detectors";

/** Ben-Or's algorithm. Another protocol may embed it: see `propose`, `hasDecided`, `decision` and BINARY_KIND. */
@unmanaged
export class BenOr extends BinaryAgreement<BenOrDetector, LocalCoin> {
  moduleId(): u32 {
    return 0x0601;
  }
}
