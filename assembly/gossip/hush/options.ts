/** Slots among the configuration's options. An embedding protocol may use those from `Free` on. */
export const enum Option {
  PaceUs,
  Retries,
  BeaconUs,
  PeriodUs,
  ListenUs,
  GuardUs,
  Free,
}
