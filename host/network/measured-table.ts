// Written by `node bench/boards.js --write`.
import type { MeasuredModule } from "./measured.js";

export const IMAGES = { wasm3: { staticBytes: 4400 }, wamr: { staticBytes: 2440 } };
export const TAG = { perFrame: 8829, perByte: 72 };

export const MODULES: Record<string, MeasuredModule> = {
  hush: { sizeBytes: 8168, wasm3: [35362, 22339, 2246, 12166, 3589], wamr: [19306, 68547, 5011, 39009, 9762] },
  flood: { sizeBytes: 3502, wasm3: [17326, 5688, 2257, 4261, 2498], wamr: [11982, 15484, 4739, 10338, 6679] },
  trickle: { sizeBytes: 4774, wasm3: [21326, 17995, 2699, 5738, 3601], wamr: [14230, 43239, 5792, 14763, 9362] },
  be: { sizeBytes: 3424, wasm3: [15868, 6497, 872, 11343, 859], wamr: [11492, 15423, 1948, 27138, 2226] },
  "linked/be": { sizeBytes: 8614, wasm3: [35306, 10735, 2069, 11895, 1070], wamr: [19794, 37277, 5375, 40476, 3107] },
  mo: { sizeBytes: 4063, wasm3: [18236, 6658, 811, 13527, 889], wamr: [12468, 15823, 1925, 34170, 2302] },
  "linked/mo": { sizeBytes: 9164, wasm3: [37674, 15550, 1816, 14449, 1021], wamr: [20626, 54030, 5144, 49354, 3058] },
  vote: { sizeBytes: 11405, wasm3: [50034, 26487, 3164, 11250, 23064], wamr: [24866, 90387, 6949, 36213, 64686] },
  "ben-or": { sizeBytes: 3398, wasm3: [18564, 3452, 0, 4262, 0], wamr: [12076, 7333, 0, 9849, 0] },
  "linked/ben-or": {
    sizeBytes: 8543,
    wasm3: [38054, 9049, 21760, 8234, 397],
    wamr: [20374, 25445, 72771, 21055, 4307],
  },
  "ben-or-common": { sizeBytes: 3363, wasm3: [18532, 3300, 0, 3758, 0], wamr: [12004, 7762, 0, 8817, 0] },
  "linked/ben-or-common": {
    sizeBytes: 8556,
    wasm3: [38118, 9251, 24391, 7707, 0],
    wamr: [20478, 26242, 81333, 19819, 2059],
  },
  condition: { sizeBytes: 3418, wasm3: [17540, 3417, 0, 3983, 0], wamr: [12092, 8033, 0, 9398, 0] },
  "linked/condition": {
    sizeBytes: 8563,
    wasm3: [38062, 9441, 23983, 8036, 242],
    wamr: [20390, 26097, 79141, 20344, 3530],
  },
  "condition-fast": { sizeBytes: 3386, wasm3: [18564, 3391, 0, 3821, 0], wamr: [12060, 7850, 0, 9023, 0] },
  "linked/condition-fast": {
    sizeBytes: 8531,
    wasm3: [38046, 11315, 21291, 8905, 0],
    wamr: [20358, 32437, 69647, 23340, 2236],
  },
  raft: { sizeBytes: 3917, wasm3: [18408, 4678, 0, 6931, 172], wamr: [12360, 13522, 0, 22415, 0] },
  "linked/raft": {
    sizeBytes: 9119,
    wasm3: [38862, 17741, 8134, 12171, 1755],
    wamr: [20670, 59079, 27245, 39365, 1032],
  },
  "all-to-all": { sizeBytes: 2045, wasm3: [10956, 2587, 0, 5180, 0], wamr: [9228, 7966, 0, 13374, 0] },
  "linked/all-to-all": {
    sizeBytes: 8738,
    wasm3: [36638, 11304, 24042, 9128, 0],
    wamr: [20158, 31530, 91574, 25130, 0],
  },
  ears: { sizeBytes: 5157, wasm3: [21130, 10526, 2569, 11120, 541], wamr: [13250, 57299, 8479, 30042, 1498] },
  "linked/ears": {
    sizeBytes: 11870,
    wasm3: [47622, 18696, 2706, 12714, 686],
    wamr: [23990, 70069, 10062, 49308, 2336],
  },
  sears: { sizeBytes: 5244, wasm3: [21206, 11628, 2365, 9832, 1001], wamr: [13438, 47057, 6588, 26431, 2735] },
  "linked/sears": {
    sizeBytes: 11950,
    wasm3: [47694, 16916, 2862, 11928, 1102],
    wamr: [24158, 63084, 9482, 45581, 3844],
  },
  tears: { sizeBytes: 4276, wasm3: [18178, 4700, 1151, 7800, 224], wamr: [12570, 10072, 2887, 18724, 688] },
  "linked/tears": { sizeBytes: 10985, wasm3: [43702, 16113, 2165, 12606, 264], wamr: [23358, 49734, 6717, 51388, 926] },
  "cr-ears": { sizeBytes: 6568, wasm3: [26944, 11695, 2313, 11085, 787], wamr: [15296, 57606, 8241, 40690, 1580] },
  "linked/cr-ears": {
    sizeBytes: 13257,
    wasm3: [52222, 19032, 3276, 13060, 974],
    wamr: [25822, 72655, 13479, 55326, 3786],
  },
  "cr-sears": { sizeBytes: 6651, wasm3: [27024, 11951, 2083, 9610, 1174], wamr: [15488, 43986, 6059, 34654, 2912] },
  "linked/cr-sears": {
    sizeBytes: 13337,
    wasm3: [52286, 17632, 3267, 12134, 1133],
    wamr: [25990, 62885, 11838, 52346, 4294],
  },
  "cr-tears": { sizeBytes: 5752, wasm3: [25332, 6936, 1100, 7158, 0], wamr: [14980, 15939, 3381, 20242, 0] },
  "linked/cr-tears": {
    sizeBytes: 12433,
    wasm3: [49622, 19237, 3330, 13775, 305],
    wamr: [25550, 64500, 11167, 55329, 2304],
  },
  "rand-gossip": {
    sizeBytes: 10359,
    wasm3: [45122, 22810, 2363, 18560, 2650],
    wamr: [20778, 71575, 5605, 57957, 6189],
  },
  "linked/rand-gossip": {
    sizeBytes: 15505,
    wasm3: [63078, 30156, 4472, 17229, 2474],
    wamr: [28526, 96513, 14296, 67339, 7826],
  },
  "det-gossip": { sizeBytes: 10540, wasm3: [45122, 32634, 2788, 25805, 2265], wamr: [20962, 98423, 6904, 85477, 4911] },
  "linked/det-gossip": {
    sizeBytes: 15692,
    wasm3: [63166, 31961, 5301, 16601, 3436],
    wamr: [28798, 94646, 16010, 70072, 12002],
  },
  "coordinator-gossip": {
    sizeBytes: 7031,
    wasm3: [32796, 34621, 1092, 7702, 3023],
    wamr: [16300, 81020, 2598, 25369, 7355],
  },
  "linked/coordinator-gossip": {
    sizeBytes: 12172,
    wasm3: [52118, 88943, 20573, 12232, 2431],
    wamr: [24398, 244060, 75746, 53901, 7029],
  },
  "coordinator-consensus": {
    sizeBytes: 8884,
    wasm3: [43546, 34018, 2263, 8038, 524],
    wamr: [19706, 113894, 6074, 37830, 2519],
  },
  "linked/coordinator-consensus": {
    sizeBytes: 14047,
    wasm3: [62710, 107333, 0, 11967, 1805],
    wamr: [27686, 395420, 0, 56617, 57450],
  },
};
