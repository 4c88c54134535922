* Fill the tables from a finished order, and leave Coupling ready for the next. An expression that
* no later order reads is set to zero.

#procedure Store
  #define tag "sigma^`s' * alpha^`a' * gamma^`c'"

  Drop Half, Coupling;
  Local Rates = Half[slow];
  #if {`steps'+`noisier'} > 0
    Local Field = Half[1] + Coupling;
  #else
    Local Field = 0;
  #endif
  Multiply `tag';
  if (expression(Rates));
    #call Unfold
  endif;
  Bracket sigma, alpha, gamma, x, y, lambda;
  .sort:split;
  FillExpression Slice = Field(sigma, alpha, gamma, x, y, lambda);

  Drop Field;
  #if {`wider'+`noisier'} > 0
    Local Slopes = Field;
  #else
    Local Slopes = 0;
  #endif
* Only the smaller factor of a flux is needed whole.
  #if ((`s' == 0) && (`noisier' > 0)) || (({2*`s'} < `SIGMA') && ({2*(`a'+`c')} < `$top'))
    Local Unfolded = Field;
  #else
    Local Unfolded = 0;
  #endif
* Without noise, every field but the first is zero at x = 0.
  #if (`wider' > 0) && ((`s' > 0) || ({`a'+`c'} == 0))
    Local Coupling = Field / (`tag');
  #else
    Local Coupling = 0;
  #endif
  #if `s' == 2
*   Slopes and Coupling serve only orders that are higher in gamma.
    if (expression(Slopes, Coupling) && (count(lambda, 1) >= `depth')) Discard;
  #endif
  if (expression(Rates));
    #call Spread(`wider')
  elseif (expression(Slopes));
    #call Differentiate
  elseif (expression(Unfolded));
    #call Unfold
  else;
*   The field at x = 0.
    if (count(x, 1) || (count(y, 1) != multipleof(2))) Discard;
    id y = 1;
  endif;
  #if `s' == 1
*   These two become the second factor of a quadratic noise.
    if (expression(Rates, Unfolded));
      Multiply replace_(at1, at2, mode1, mode2, conv1, conv2, times1, times2);
    endif;
  #endif
  Bracket sigma, alpha, gamma, at, lambda;
  .sort:store;
  FillExpression Rate = Rates(sigma, alpha, gamma, at);
  FillExpression Slope = Slopes(sigma, alpha, gamma, at, lambda);
  FillExpression Whole = Unfolded(sigma, alpha, gamma);

  Drop Rates, Slopes, Unfolded;
  #if `wider' > 0
*   P is x^2/2 times the second difference of that value, plus x times the centred difference.
    #call Spread(1)
    #if `a' < `$last'
      id at^d? = x^2 * (3*d^2 - 2) / 2 + x * d / 2;
    #else
      id at^d? = x^2 * (3*d^2 - 2) / 2;
    #endif
  #endif
  .sort:couple;
#endprocedure

* The sum over d of at^d times the derivative by U_d.
#procedure Differentiate
  Multiply todo;
  #do d = -`c', `c'
    id todo * [U`d']^n?pos_ = todo * [U`d']^n + n * [U`d']^(n-1) * at^(`d');
  #enddo
  id todo = 0;
#endprocedure
