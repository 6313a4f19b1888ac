/** Whether it pays to keep a fiber for later work. In Effect 3 a new one copies every setting of its parent. */
export const areCostly: boolean = true
