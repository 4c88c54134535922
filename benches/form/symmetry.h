* Shifts and reflections of a term of order sigma^s alpha^a gamma^c, whose stencil is -c, ..., c.

* The sum over |d| <= width of at^d times the term moved d elements to the right.
#procedure Spread(width)
  Multiply sum_(d, -`width', `width', at^d);
  #do by = -`width', `width'
    #if `by' != 0
      if (count(at, 1) == `by') Multiply replace_([U0], [U`by']
      #do d = 1, `c'
        , [U`d'], [U{`by'+`d'}], [U-`d'], [U{`by'-`d'}]
      #enddo
      )
      #do factor = 1, `s'
        * at`factor'^(`by')
      #enddo
      ;
    #endif
  #enddo
#endprocedure

* The image under x -> -x, u -> -u. A term has a + 1 factors that change sign with u.
#procedure Mirror
  Multiply sign_(`a') * replace_(x, -x, y, -y
  #do d = 1, `c'
    , [U`d'], [U-`d'], [U-`d'], [U`d']
  #enddo
  #do factor = 1, `s'
    , at`factor', at`factor'^-1, mode`factor', -mode`factor'
  #enddo
  );
#endprocedure

* Mirror the terms of a half that lean to the left, so that they merge with their images.
#procedure Fold
  if (count(at1, 1, at2, 1
  #do d = 1, `c'
    , [U`d'], `d', [U-`d'], -`d'
  #enddo
  ) < 0);
    #call Mirror
  endif;
#endprocedure

* Turn a half into the whole.
#procedure Unfold
  Multiply 1 + todo;
  if (count(todo, 1));
    id todo = 1;
    #call Mirror
  endif;
#endprocedure
