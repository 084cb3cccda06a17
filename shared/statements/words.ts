const en = {
  none: 'None',
  notAffiliated: 'Calculated by cover1, which is not affiliated with CDS or CDCC.',
};

const fr: typeof en = {
  none: 'Aucun élément',
  notAffiliated: 'Calculé par cover1, qui n’est affilié ni à la CDS ni à la CDCC.',
};

export const WORDS = { en, fr };
