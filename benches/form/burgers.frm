#-
* The slow manifold of u_t = u_xx - alpha u u_x + sigma phi on coupled elements, with the
* published projection. From this folder,
*
*     form -q -D SIGMA=3 -D ALPHA=4 -D GAMMA=4 -D MODES=3 burgers.frm
*
* keeps sigma^s alpha^a gamma^c for s < SIGMA <= 3, a < ALPHA, c < GAMMA and, if TOTAL is given,
* a + c < TOTAL. It prints dU/dt in the reduced basis with h = 1; dimensions give the power of h.

* No benchmark case sorts or stores on disk with these buffers. A larger small buffer is no faster.
#: SmallSize 8M
#: SmallExtension 16M
#: TermsInSmall 160K
#: LargeSize 800M
#: ScratchSize 400M

#ifndef `MODES'
  #define MODES "3"
#endif
#ifndef `TOTAL'
  #define TOTAL "{`ALPHA'+`GAMMA'-1}"
#endif
#if (`SIGMA' < 1) || (`SIGMA' > 3)
  #message SIGMA must be 1, 2 or 3
  #terminate 2
#endif

Off statistics;

* The highest power of alpha and gamma together, of alpha, and of gamma.
#$top = min_(`TOTAL'-1, `ALPHA'+`GAMMA'-2);
#$last = min_(`ALPHA'-1, `$top');
#$reach = min_(`GAMMA'-1, `$top');

* x is the position in the element, in grid spacings, and y^k stands for mode k. lambda is d/dt
* acting on a quadratic noise. slow marks what belongs to dU/dt, flux what -d/dx has yet to act on,
* and at^d what concerns the element d places to the right. want, z and todo are scratch.
Symbols sigma, alpha, gamma, at, want, flux, slow, x, y, lambda, z, todo;
#do d = -`$reach', `$reach'
  Symbol [U`d'];
#enddo

* at1^d mode1^m conv1^k times1^n is H_k^n of the noise in mode m of element d, with k = n = 0 for
* white noise. The names that end in 2 make a second such factor, and in dU/dt they make the white
* one. FORM matches and shifts powers of symbols several times faster than arguments of functions.
Symbols at1, mode1, conv1, times1, at2, mode2, conv2, times2, pi;

* Wildcards, and placeholders that never outlive a step.
Symbols d, f, i, j, k, l, n, p, q, r;
CFunctions mode, slice, rate, part, inverse;

* Finished orders, indexed first by s, a and c. The problem is symmetric under x -> -x, u -> -u, so
* one factor of each product is a half: anything that, plus its mirror image, makes the whole.
*   Slice(..., p, k, n)  the coefficient of x^p y^k lambda^n in half the field
*   Slope(..., d, n)     the coefficient of lambda^n in half the field, differentiated by U_d
*   Whole(...)           the field
*   Rate(..., d)         dU_d/dt
CTable sparse, zerofill, Slice(6);
CTable sparse, zerofill, Slope(5);
CTable sparse, zerofill, Whole(3);
CTable sparse, zerofill, Rate(4);

#include symmetry.h
#include space.h
#include noise.h
#include order.h
#include store.h

#do s = 0, `SIGMA'-1
  #do a = 0, `$last'
    #$widest = min_(`$reach', `$top'-`a');
    #do c = 0, `$widest'
      #call Order
    #enddo
  #enddo
#enddo

Drop;
Local Evolution = sum_(i, 0, `SIGMA'-1, sum_(j, 0, `$last', sum_(l, 0, `$reach',
  sigma^i * alpha^j * gamma^l * Rate(i, j, l, 0))));
Format 255;
Format nospaces;
Print +s;
.end
