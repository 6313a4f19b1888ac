export const areCostly: boolean = false
