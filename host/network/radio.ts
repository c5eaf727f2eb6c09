/** The radio of the gossip paper's experiment: each direction of each link is its own lossless queue. */
export interface PaperRadio {
  kind: "paper";
  name: "paper";
  rateBps: number;
}

export type Radio = PaperRadio;
