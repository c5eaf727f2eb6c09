// The smallest script of each bug that the fuzzer has found, as bench/fuzz.js prints it.
export const CASES = [
  {
    title: "a late poll that Trickle suppresses moves the deadline past the present",
    module: "trickle",
    script: `
      init 0 0 0 0100010002001000000003001e00000091e4ab4624c33a8c3003000001(99)
      submit 0 1 0 fea8f6
      receive 69056 0 0 10002453a6b700019744c8
      poll 103081 0 0
      poll 367580 0 0
      receive 697492 0 0 10003139ffa7
      poll 859779 0 0`,
  },
  {
    title: "dropping a long message to a node that is no neighbour does not stall the sender",
    module: "cr-sears",
    script: `
      init 0 0 0 0100000021000100010001001c00000053dbbf9cb9fe0f2ce0(23)05(79)0100
      submit 0 0 0 01
      poll 0 0 0`,
  },
  {
    title: "a deadline of 2³² − 1 rounds is not taken for a negative one",
    module: "linked/rand-gossip",
    script: `
      init 0 0 0 010001000c000b000b001800f50000002b1c7ce0285dd112e80900000b000000ce000a(13)04(7)05(7)05(65)020003000400050006000700080009000a000b00
      submit 636022 0 4294967295 115edd6f8ee9c9b2fcd8f41f5a82aea2d61aa33e1a386876ef03`,
  },
];
