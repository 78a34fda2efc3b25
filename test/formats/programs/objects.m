% Saves objects of the control package in every form, and their responses at the points s or z below.
pkg load control
point = [0.3 + 0.7i, -0.2 + 4i];
plant = ss([-1 2; 0 -3], [1 0; 2 1], [1 0], [0 0.5], 'inname', {'force', 'u'}, 'outname', {'pos'});
held = dss([-1 0; 1 1], [1; 1], [1 1], 0, [2 0; 0 0]);
wide = tf({[1 2], 1; 0, [3 0]}, {[1 3 5], [1 1]; 1, [1 1]}, 0.1);
lead = zpk([-1 + 2i, -1 - 2i], [-3 -4 -5], 7);
fir = filt([1 2 3], [1 0.5], 0.5);
measured = frd([1 + 2i, 3 - 1i], [1 2]);
nested = struct('inner', {{lead}});
gain = 3;
for form = {'text', 'binary', 'hdf5', 'v6', 'v7'}
  save(['-' form{1}], [form{1} '.mat'], 'plant', 'held', 'wide', 'lead', 'fir', 'measured', 'nested', 'gain');
end
for name = {'plant', 'held', 'wide', 'lead', 'fir'}
  [A, B, C, D, E] = dssdata(eval(name{1}));
  G = cell2mat(arrayfun(@(s) C * ((s * E - A) \ B) + D, point, 'UniformOutput', false));
  expected.(name{1}) = [real(G(:)); imag(G(:))];
end
save -v7 expected.mat -struct expected

A = sparse([-1 0; 2 -3]); B = [1; 2]; C = [1 1]; z = 1i; note = 'text';
save -v4 level4.mat z A note B C
