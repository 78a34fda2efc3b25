% Prints, for each exported MAT file or script, the entries of the transfer function at the point s.
1;

function result = respond(path, s)
  names = {};
  Ts = 0;
  if endsWith(path, '.m')
    source(path);
    [A, B, C, D, E, Ts] = dssdata(sys);
    names = [{sys.Name}; sys.InputName];
  else
    load(path);
    if ~exist('E', 'var')
      E = eye(rows(A));
    end
  end
  G = C * ((s * E - A) \ B) + D;
  result = struct('re', {num2cell(real(G(:)))}, 'im', {num2cell(imag(G(:)))}, 'Ts', Ts, 'names', {names});
end

arguments = argv();
results = containers.Map();
for path = arguments(2:end)'
  results(path{1}) = respond(path{1}, str2double(arguments{1}));
end
disp(jsonencode(results));
