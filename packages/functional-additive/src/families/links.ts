/** Where a mean on the edge of its range is put. */
const FAR = 30;

export const logistic = (x: number): number => 1 / (1 + Math.exp(-x));

/** ln(1 + eˣ). */
export const softplus = (x: number): number => Math.max(x, 0) + Math.log1p(Math.exp(-Math.abs(x)));

export const LOG_LINK = {
  linkName: "log",
  link: (mean: number): number => (mean > 0 ? Math.log(mean) : -FAR),
};

export const LOGIT_LINK = {
  linkName: "logit",
  link: (mean: number): number => Math.max(-FAR, Math.min(FAR, Math.log(mean / (1 - mean)))),
};

export const IDENTITY_LINK = { linkName: "identity", link: (mean: number): number => mean };
