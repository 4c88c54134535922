* Time integrals of the noise. Mode k decays at the rate k^2 pi^2. With Keep Brackets, each formula
* is worked out once for a bracket and not once for a term.

* Apply H_k to mode k of a residual that is linear in the noise, by partial fractions. With k = 0
* the same formula integrates by parts, and the integral of white noise is the share of dU/dt.
#procedure ConvolveLinear
  Multiply replace_(at2, at1, mode2, mode1);
  #call Fold
  Bracket y, conv1, times1;
  .sort:fold;

  Skip Coupling;
  Keep Brackets;
  id y^k? * conv1^l? * times1^n? = y^k * part(k, l, n);
  id part(k?, 0, 0) = part(k);
  id part(k?, k?, n?) = conv1^k * times1^(n+1);
  id part(k?, l?, n?) = part(k) / (l^2-k^2)^n / pi^(2*n)
    - sum_(j, 1, n, conv1^l * times1^(n+1-j) / (l^2-k^2)^j / pi^(2*j));
  id part(0) = slow;
  id part(k?) = conv1^k * times1;
#endprocedure

* No other noise multiplies a quadratic one, so it is kept fully integrated by parts: as a series in
* lambda whose coefficients are a convolution times white noise. H_k is then division by
* k^2 pi^2 + lambda. It takes a step in gamma to bring each power of lambda down to dU/dt, so the
* series stop at the number of such steps left.
#procedure ConvolveQuadratic
  Keep Brackets;
* Peel both chains until one is white. Where that is the first, todo asks for the two to swap.
  if (count(times2, 1));
    id conv1^k? * times1^n? * conv2^l? * times2^q? = part(k, n, l, q) + todo * part(l, q, k, n);
    id part(k?, n?, l?, q?)
      = sum_(j, 0, n-1, binom_(q-1+j, j) * conv1^k * times1^(n-j) * inverse(k^2+l^2, q+j));
    id inverse(r?, n?)
      = sum_(j, 0, `depth', sign_(j) * binom_(n-1+j, j) * lambda^j / r^(n+j) / pi^(2*n+2*j));
  endif;
  .sort:parts;

  Skip Coupling;
  if (count(todo, 1));
    id todo = 1;
    Multiply replace_(at1, at2, at2, at1, mode1, mode2, mode2, mode1);
  endif;
  #call Fold
  Bracket y, lambda;
  .sort:fold;

  Skip Coupling;
  Keep Brackets;
  if (count(y, 1));
    id y^k? * lambda^n?
      = y^k * sum_(j, 0, `depth'-n, sign_(j) * lambda^(n+j) / k^(2*j+2) / pi^(2*j+2));
  else;
    Multiply 1/lambda;
    id 1/lambda = slow;
  endif;
#endprocedure

* d/dt of the noises alone.
#procedure TimeDerivative
  #if `s' == 1
    id conv1^k? * times1^n? = conv1^(k*theta_(n-2)) * times1^(n-1) - k^2*pi^2 * conv1^k * times1^n;
  #elseif `s' == 2
    Multiply lambda;
  #else
    Discard;
  #endif
#endprocedure
