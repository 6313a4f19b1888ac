/** The most symbolic links that one path may lead through, as on Linux. One more is ELOOP. */
export const mostLinks = 40
