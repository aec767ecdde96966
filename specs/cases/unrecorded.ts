// The causes that no case brings about, by the reason for that.
export const unrecorded = {};
