export const deadlineFields = {};
