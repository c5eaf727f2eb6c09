export const faultFields = {};
