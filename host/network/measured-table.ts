// Written by `node bench/boards.js --write`.
import type { MeasuredModule } from "./measured.js";

export const IMAGES = { wasm3: { staticBytes: 4400 }, wamr: { staticBytes: 4488 } };
export const TAG = { perFrame: 23753, perByte: 81 };

export const MODULES: Record<string, MeasuredModule> = {
  hush: { sizeBytes: 9398, wasm3: [42066, 32799, 2617, 18837, 3965], wamr: [20138, 119307, 6508, 57939, 15071] },
  flood: { sizeBytes: 3687, wasm3: [17098, 6087, 2520, 4934, 2562], wamr: [11818, 18792, 5427, 15956, 8001] },
  trickle: { sizeBytes: 5114, wasm3: [23282, 20231, 3121, 6805, 3825], wamr: [14322, 60988, 7018, 17565, 10654] },
  be: { sizeBytes: 3424, wasm3: [15756, 7293, 900, 12444, 898], wamr: [11308, 18042, 2094, 30798, 2389] },
  "linked/be": { sizeBytes: 8525, wasm3: [36362, 12495, 2244, 13365, 1107], wamr: [19506, 38187, 7047, 57359, 2998] },
  mo: { sizeBytes: 4063, wasm3: [17620, 7451, 850, 14757, 939], wamr: [12284, 18412, 2065, 39952, 2458] },
  "linked/mo": { sizeBytes: 9075, wasm3: [38226, 17921, 1968, 16191, 1066], wamr: [20346, 81662, 6483, 88112, 3239] },
  "ben-or": { sizeBytes: 3365, wasm3: [17420, 3934, 0, 4765, 0], wamr: [11860, 8191, 0, 11105, 0] },
  "linked/ben-or": {
    sizeBytes: 8416,
    wasm3: [38086, 10356, 24486, 9235, 377],
    wamr: [20046, 28703, 93253, 25126, 10237],
  },
  "ben-or-common": { sizeBytes: 3330, wasm3: [17388, 3750, 0, 4179, 0], wamr: [11788, 9563, 0, 10024, 0] },
  "linked/ben-or-common": {
    sizeBytes: 8429,
    wasm3: [38150, 10538, 27485, 8593, 0],
    wamr: [20158, 29719, 102397, 23736, 4499],
  },
  condition: { sizeBytes: 3385, wasm3: [17428, 3889, 0, 4454, 0], wamr: [11876, 9918, 0, 10821, 0] },
  "linked/condition": {
    sizeBytes: 8436,
    wasm3: [38094, 10768, 27129, 8982, 211],
    wamr: [20062, 30000, 100932, 24452, 8021],
  },
  "condition-fast": { sizeBytes: 3353, wasm3: [17420, 3857, 0, 4274, 0], wamr: [11844, 9445, 0, 10382, 0] },
  "linked/condition-fast": {
    sizeBytes: 8404,
    wasm3: [38078, 12885, 24010, 9940, 0],
    wamr: [20030, 42845, 98297, 29796, 6371],
  },
  raft: { sizeBytes: 3899, wasm3: [18296, 5235, 0, 7757, 236], wamr: [12152, 19412, 0, 33537, 0] },
  "linked/raft": {
    sizeBytes: 9010,
    wasm3: [39414, 20302, 9242, 13660, 1883],
    wamr: [20358, 74042, 41729, 59092, 4433],
  },
  "all-to-all": { sizeBytes: 4226, wasm3: [19596, 3867, 0, 6285, 0], wamr: [12796, 20358, 0, 14895, 0] },
  "linked/all-to-all": {
    sizeBytes: 9191,
    wasm3: [39806, 13141, 27546, 10398, 0],
    wamr: [20966, 56666, 109666, 33410, 2771],
  },
  ears: { sizeBytes: 7414, wasm3: [31442, 12699, 2703, 12962, 528], wamr: [16978, 80125, 10722, 60072, 631] },
  "linked/ears": {
    sizeBytes: 12381,
    wasm3: [50342, 21494, 2936, 14524, 702],
    wamr: [24870, 112303, 14437, 61070, 4223],
  },
  sears: { sizeBytes: 7495, wasm3: [31534, 13900, 2506, 11552, 1049], wamr: [17174, 65989, 7739, 60743, 1887] },
  "linked/sears": {
    sizeBytes: 12455,
    wasm3: [50406, 19640, 3115, 13613, 1174],
    wamr: [25022, 100175, 12500, 57210, 6226],
  },
  tears: { sizeBytes: 6433, wasm3: [26906, 6206, 1286, 9610, 181], wamr: [16186, 12646, 4059, 32715, 0] },
  "linked/tears": {
    sizeBytes: 11389,
    wasm3: [46918, 19966, 2442, 14686, 328],
    wamr: [24126, 79792, 10626, 67031, 2344],
  },
  "cr-ears": { sizeBytes: 8794, wasm3: [37208, 14032, 2426, 12934, 843], wamr: [18920, 103566, 11645, 60301, 1590] },
  "linked/cr-ears": {
    sizeBytes: 13753,
    wasm3: [56542, 22108, 3551, 14986, 1066],
    wamr: [26702, 108461, 19809, 77109, 4993],
  },
  "cr-sears": { sizeBytes: 8875, wasm3: [37280, 14280, 2197, 11360, 1273], wamr: [19104, 73352, 7956, 54843, 2572] },
  "linked/cr-sears": {
    sizeBytes: 13827,
    wasm3: [56606, 20515, 3553, 13962, 1234],
    wamr: [26854, 95627, 16938, 71872, 5661],
  },
  "cr-tears": { sizeBytes: 7875, wasm3: [33492, 8731, 1177, 8620, 0], wamr: [18492, 20494, 5305, 27653, 0] },
  "linked/cr-tears": {
    sizeBytes: 12826,
    wasm3: [53390, 22390, 3748, 15857, 339],
    wamr: [26318, 84384, 15890, 80634, 5523],
  },
  "rand-gossip": {
    sizeBytes: 10359,
    wasm3: [46258, 25930, 2551, 20781, 2894],
    wamr: [20594, 90904, 6158, 76315, 6565],
  },
  "linked/rand-gossip": {
    sizeBytes: 15416,
    wasm3: [65374, 34417, 4955, 19385, 2701],
    wamr: [28246, 140459, 17633, 102527, 9420],
  },
  "det-gossip": {
    sizeBytes: 10540,
    wasm3: [46258, 37208, 3046, 28914, 2487],
    wamr: [20778, 122546, 7723, 115405, 4809],
  },
  "linked/det-gossip": {
    sizeBytes: 15603,
    wasm3: [65982, 36335, 5889, 18671, 3758],
    wamr: [28518, 139483, 18745, 93146, 15123],
  },
  "coordinator-gossip": {
    sizeBytes: 7031,
    wasm3: [34364, 40352, 1219, 8923, 3325],
    wamr: [16116, 93447, 2908, 35008, 8611],
  },
  "linked/coordinator-gossip": {
    sizeBytes: 12083,
    wasm3: [54334, 103390, 23451, 13789, 2654],
    wamr: [24118, 368494, 105943, 84439, 8964],
  },
  "coordinator-consensus": {
    sizeBytes: 8850,
    wasm3: [43618, 39300, 2608, 9262, 591],
    wamr: [19482, 148199, 7517, 52577, 4346],
  },
  "linked/coordinator-consensus": {
    sizeBytes: 13926,
    wasm3: [63958, 125185, 0, 13543, 2028],
    wamr: [27374, 536147, 0, 75877, 97859],
  },
};
