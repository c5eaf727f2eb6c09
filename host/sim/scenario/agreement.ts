export const agreementFields = {};
