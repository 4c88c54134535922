% See driver.py.
function driver(names, paths)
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
        show(m.drift(state, p));
        show(full(m.noise(state, p))');
        show(m.apply_noise(state, increments, p));
        show(m.manifold(state, p));
    end
end

function show(numbers)
    fprintf('%.17g ', numbers);
    fprintf('\n');
end
