* The linear maps in x, tabulated once. Late orders need only part of a solution, so each map comes
* in cuts: the mean alone, two moments, the even modes, the mean and the odd modes, or everything.

#define MEAN "0"
#define MOMENTS "1"
#define EVEN "2"
#define ODD "3"
#define ALL "4"

* The highest power of x in a residual.
#$degree = `$reach' + `$top';

* Without noise, Solve(want, f, p) is slow*g + w, where w_xx = g - (-d/dx)^f x^p and w is zero at
* x = -1, 0, 1. One order below the top, only the averages of w and w_x with weight 1 - |x| still
* matter, so the cut MOMENTS replaces w by the straight line that has the same two.
CTable sparse, zerofill, Solve(3);

Local Map = sum_(p, 0, `$degree', at^p * (x^p - flux * p * x^(p-1)));
id x^p?odd_ = todo * (x - x^(p+2)) / (p+1) / (p+2);
if (count(todo, 1) == 0) id x^p? = (2*slow + x^2 - x^(p+2)) / (p+1) / (p+2);
id todo = 1;
Multiply want^`MEAN' + want^`MOMENTS' + want^`ALL';
if (count(slow, 1) == 0);
  if (count(want, 1) == `MEAN') Discard;
  if (count(want, 1) == `MOMENTS');
    id x^p? = mode(p);
    id mode(p?even_) = 2 / (p+1) / (p+2);
    id mode(p?odd_) = 2 * x / (p+1);
  endif;
endif;
Bracket want, flux, at;
.sort
FillExpression Solve = Map(want, flux, at);
Drop Map;
.sort

#if `SIGMA' > 1

* Integral(p, n) is the integral of x^p z^n over |x| < 1/2, where z = exp(i pi x).
CTable sparse, zerofill, Integral(2);

Local Map = sum_(p, 0, `$degree', x^p * (1 + sign_(p)) / 2^(p+1) / (p+1)
  + x^p * sum_(n, 1, 3*`MODES', mode(p, n) + mode(p, -n)));
id mode(p?, n?) = z^n * sum_(j, 0, p, sign_(j) * fac_(p) * invfac_(p-j) / 2^(p-j)
  * (i_^n - sign_(p-j+n) * i_^n) * (-i_ / n / pi)^(j+1));
Bracket x, z;
.sort
FillExpression Integral = Map(x, z);

* With noise, Project(want, f, p, n) is (-d/dx)^f x^p y^n as a sum of modes over |x| < 1/2. Only a
* flux (f = 1) holds a product of two modes, or of a mode and a power of x.
CTable sparse, zerofill, Project(4);

Local Map = sum_(p, 1, `$degree', part(0, p, 0))
  + sum_(n, 0, `MODES'-1, part(0, 0, n) + sum_(p, 1, `$degree', part(1, p, n)))
  + sum_(n, 1, 2*`MODES'-2, part(1, 0, n));
* Parity rules out half of the modes.
id part(f?, p?, n?) = part(f, p, n) * sum_(k, mod_(f+p+n, 2), `MODES'-1, 2, y^k * mode(k));
* These are twice the mode, except for the mean.
id mode(0) = 1;
id mode(k?even_) = z^k + z^-k;
id mode(k?odd_) = -i_ * (z^k - z^-k);
* Mode n is the real part of z^n, or of -i z^n if n is odd. Parity makes the integral real.
id part(f?, p?, n?) = flux^f * at^p * todo^n * (-i_)^mod_(n, 2) * x^p * z^n
  * (1 - f - f * (p/x + i_*pi*n));
id x^p? * z^n? = Integral(p, n);
.sort
if (count(y, 1) == 0);
  Multiply want^`ALL' + want^`EVEN' + want^`ODD' + want^`MEAN';
elseif (count(y, 1) == multipleof(2));
  Multiply want^`ALL' + want^`EVEN';
else;
  Multiply want^`ALL' + want^`ODD';
endif;
Bracket want, flux, at, todo;
.sort
FillExpression Project = Map(want, flux, at, todo);
Drop Map;
.sort

#endif

* Multiply out mode(k) * y^n. Even modes are cosines and odd modes sines.
#procedure MultiplyModes
  id mode(0) = 1;
  id mode(k?) * y^n? = mode(k, n);
  id mode(k?, 0) = y^k;
  id mode(k?odd_, n?odd_) = (y^abs_(k-n) - y^(k+n)) / 2;
  id mode(k?odd_, n?) = (y^(k+n) + sig_(k-n) * y^abs_(k-n)) / 2;
  id mode(k?, n?odd_) = (y^(k+n) + sig_(n-k) * y^abs_(k-n)) / 2;
  id mode(k?, n?) = (y^(k+n) + y^abs_(k-n)) / 2;
#endprocedure
