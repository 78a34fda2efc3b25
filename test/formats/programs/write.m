% Writes the model of write.py into the current folder in every way that Octave offers.
A = sparse([-2.5 1 0 0; 0.25 -3 0 1e-3; 0 0 -1 2; 0 -7 0 -40]);
B = int16([1 0; 0 2; 3 0; 0 1]);
C = sparse([true false true true]);
D = single([0 0.5]);
E = [2 1 0 0; 1 2 0 0; 0 0 1 0; 0 0 0 3];
note = sprintf('two lines\n# name: E\n# type: scalar\n7');
z = [1+2i, NaN];
mkdir same
save -v6 same/v6.mat A B C D E note z
save -v7 same/v7.mat A B C D E note z
sys = struct('A', A, 'B', B, 'C', C, 'D', D, 'E', E, 'unit', 'rad', 'Ts', 0, 'note', note);
save -v7 same/struct.mat sys
save -text same/struct.txt sys
save -text -zip same/zipped.mat A B C D E
save -binary same/binary.mat A B C D E note z
save -hdf5 same/hdf5.mat A B C D E note z
wrong = @(A) @() A;
handle = wrong(5);
save -text same/text.mat A B C D E note z handle
mkdir same/ascii
for name = 'ABCDE'
  M = full(double(eval(name)));
  save('-ascii', '-double', ['same/ascii/' name '.dat'], 'M');
end

P = permute(reshape(0:11, 3, 2, 2), [3 2 1]);
c = {double(B), full(C)};
I = 2 * eye(2, 3);
r = 0:0.25:0.5;
Q = eye(3)(:, [2 3 1]);
save -text shapes.txt P c I r Q
save -binary shapes.bin P c I r Q
