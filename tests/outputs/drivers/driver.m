% See driver.py.
function driver(names, features, paths)
    % What Octave has and MATLAB has not is a warning here, and any warning fails the test.
    warning('on', 'Octave:language-extension');
    m = model();
    warning('off', 'Octave:language-extension');
    for path = paths
        numbers = load(path{1});
        elements = numbers(1);
        p = struct();
        for k = 1:numel(names)
            p.(names{k}) = numbers(1 + k);
        end
        numbers = numbers(2 + numel(names):end);
        state = numbers(1:m.state_count(elements));
        increments = numbers(numel(state) + (1:m.noise_count(elements)));
        rest = numbers(numel(state) + numel(increments) + 1:end);
        inputs = {p};
        if any(strcmp(features, 'timed'))
            inputs = {rest(1), p};
        end
        show(m.drift(state, inputs{:}));
        show(full(m.noise(state, inputs{:}))');
        show(m.apply_noise(state, increments, inputs{:}));
        show(m.manifold(state, inputs{:}));
        show_if(m, 'field', state, rest(2), inputs{:});
        show_if(m, 'start', rest(3:end), inputs{:});
        show_if(m, 'conditions', state, inputs{:});
    end
end

function show(numbers)
    fprintf('%.17g ', numbers);
    fprintf('\n');
end

function show_if(m, name, varargin)
    numbers = [];
    if isfield(m, name)
        numbers = m.(name)(varargin{:});
    end
    show(numbers);
end
