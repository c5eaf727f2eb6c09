export const workloadFields = {};
