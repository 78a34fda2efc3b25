// Papers that more than one method cites. A paper that only one method cites stands in that method's module.
export const GUGERCIN_ANTOULAS_BEATTIE_2008 =
  'S. Gugercin, A. C. Antoulas and C. Beattie, “H2 model reduction for large-scale linear dynamical systems”, SIAM J. Matrix Anal. Appl. 30(2), 609–638, 2008.';

export const GUGERCIN_2008 =
  'S. Gugercin, “An iterative SVD-Krylov based method for model reduction of large-scale dynamical systems”, Linear Algebra Appl. 428, 1964–1986, 2008.';

export const NECOARA_IONESCU_2022 =
  'I. Necoara and T. C. Ionescu, “Optimal H2 moment matching-based model reduction for linear systems through (non)convex optimization”, Mathematics 10, 1765, 2022.';

export const SALIMBAHRAMI_2010 =
  'B. Salimbahrami, “A sequential reduction scheme in reduced order modelling of large scale systems”, Technical Reports on Automatic Control TRAC-5, TU München, 2010.';

export const WOLF_PANZER_LOHMANN_2013 =
  'T. Wolf, H. K. F. Panzer and B. Lohmann, “Model order reduction by approximate balanced truncation: a unifying framework”, at – Automatisierungstechnik 61(8), 2013.';

export const SEIWALD_CASTAGNOTTO_STYKEL_LOHMANN =
  'P. Seiwald, A. Castagnotto, T. Stykel and B. Lohmann, “H2 pseudo-optimal reduction of structured DAEs by rational interpolation”.';

export const BEATTIE_GUGERCIN_INEXACT =
  'C. A. Beattie and S. Gugercin, “Inexact solves in Krylov-based model reduction”, conference paper.';

export const IONESCU_IFTIME_NECOARA_2020 =
  'T. C. Ionescu, O. V. Iftime and I. Necoara, “Optimal time-domain moment matching with partial placement of poles and zeros”, European Control Conference, 1769–1774, 2020.';

export const IONESCU_IFTIME_STEFAN_2023 =
  'T. C. Ionescu, O. V. Iftime and R. Ștefan, “A moment matching-based loop shaping design with closed-loop pole placement”, European Control Conference, 2023.';

export const ENNS_1984 =
  'D. F. Enns, “Model reduction with balanced realizations: an error bound and a frequency weighted generalization”, IEEE Conference on Decision and Control, 127–132, 1984.';
