import { ContinuousGossip } from "../deadline/continuous-gossip";
import { RandSchedule } from "../deadline/rand-schedule";

export type Protocol = ContinuousGossip<RandSchedule>;
