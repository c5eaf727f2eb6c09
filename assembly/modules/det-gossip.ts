import { ContinuousGossip } from "../deadline/continuous-gossip";
import { DetSchedule } from "../deadline/det-schedule";

export type Protocol = ContinuousGossip<DetSchedule>;
