* One order, sigma^s alpha^a gamma^c. Half is half of its residual, and then of slow*g + w.
* Coupling is half of the polynomial P that meets its coupling conditions.

#procedure Order
* How many steps later orders can still take: in sigma, in gamma, and in alpha and gamma together.
  #define noisier "{`SIGMA'-1-`s'}"
  #define wider "{`$widest'-`c'}"
  #define steps "{`$top'-`a'-`c'}"
* The highest power of lambda.
  #define depth "{`s'/2*`wider'}"
  #define cut "`ALL'"

  #if {`s'+`a'+`c'} == 0
    Local Half = [U0] / 2;
    Local Coupling = 0;
  #else
    #call ChooseCut
    #call Residual
    Skip Coupling;
    #if `s' == 0
      #call Fold
    #elseif `s' == 1
      #call ConvolveLinear
    #else
      #call ConvolveQuadratic
    #endif
  #endif
  Bracket slow;
  .sort:solve;
  #call Store
#endprocedure

* Keep only what later orders depend on. dU/dt comes from the even part of a residual, and only
* advection turns an odd field into an even residual.
#procedure ChooseCut
  #if `s' == 0
    #if (`noisier' == 0) && (`steps' == 0)
      #redefine cut "`MEAN'"
    #elseif (`noisier' == 0) && (`steps' == 1)
      #redefine cut "`MOMENTS'"
    #endif
  #elseif `steps' == 0
    #redefine cut "`MEAN'"
  #elseif `a' == `$last'
    #redefine cut "`EVEN'"
  #elseif (`steps' == 1) && (`wider' == 0) && (`noisier' == 0)
    #redefine cut "`ODD'"
  #endif
#endprocedure

* The map in x acts while one factor of each product is only a name, so it meets far fewer terms.
#procedure Residual
  Skip Coupling;
  Local Half = todo * Coupling
  #if (`s' == 1) && ({`a'+`c'} == 0)
    + sum_(k, 0, `MODES'-1, y^k * mode1^k) / 2
  #endif
  #call Advection
  #call Drift
  ;
* P adds P_xx - P_t.
  if (count(todo, 1));
    id todo * x^p? = p * (p-1) * x^(p-2) - todo * x^p;
    if (count(todo, 1));
      id todo = 1;
      #call TimeDerivative
      if (count(lambda, 1) > `depth') Discard;
    endif;
  endif;
  #if `s' == 0
    id flux^f? * x^p? = Solve(`cut', f, p);
  #else
    if (count(mode, 1));
      #call MultiplyModes
    endif;
    id flux^f? * x^p? * y^n? = Project(`cut', f, p, n);
  #endif
  .sort:map;

  Skip Coupling;
  id slice(i?, j?, l?, p?, k?, n?) = Slice(i, j, l, p, k, n);
  id rate(i?, j?, l?, d?) = Rate(i, j, l, d);
  #if `s' == 2
    Bracket conv1, times1, conv2, times2;
  #endif
  .sort:multiply;
#endprocedure

* The flux u^2/2. Each pair of orders appears once, and the larger factor stays a name. lead is
* positive if the first is higher in sigma, else in degree, else in gamma, and zero if they tie.
#procedure Advection
  #do s1 = {(`s'+1)/2}, `s'
  #do a1 = 0, `a'-1
  #do c1 = 0, `c'
    #define s2 "{`s'-`s1'}"
    #define a2 "{`a'-1-`a1'}"
    #define c2 "{`c'-`c1'}"
    #define lead "{((`s1'-`s2')*2*`TOTAL' + `a1'+`c1'-`a2'-`c2')*2*`TOTAL' + `c1'-`c2'}"
    #if `lead' >= 0
      + flux * Whole(`s2', `a2', `c2')
      #if `lead' == 0
        / 2
      #endif
      #if `s1' == 0
        * sum_(p, 0, {`a1'+2*`c1'}, x^p * slice(0, `a1', `c1', p, 0, 0))
      #else
        * sum_(n, 0, {`s1'/2*`depth'}, lambda^n * (
          sum_(p, 1, 2, x^p * slice(`s1', `a1', `c1', p, 0, n))
          + sum_(k, 0, `MODES'-1, mode(k) * slice(`s1', `a1', `c1', 0, k, n))))
      #endif
    #endif
  #enddo
  #enddo
  #enddo
#endprocedure

* -dw/dU_d times dU_d/dt, which stays a name. Without noise or coupling, dU/dt is zero.
#procedure Drift
  #do s1 = 0, `s'
  #do a1 = 0, `a'
  #do c1 = 0, `c'
    #if ({`s1'+`a1'+`c1'} > 0) && ({`s'-`s1'+`c'-`c1'} > 0)
      - sum_(d, -`c1', `c1', rate({`s'-`s1'}, {`a'-`a1'}, {`c'-`c1'}, d)
        * sum_(n, 0, {`s1'/2*`depth'}, lambda^n * Slope(`s1', `a1', `c1', d, n)))
    #endif
  #enddo
  #enddo
  #enddo
#endprocedure
