import { setUpTests } from '../../scripts/setup.ts';

// Done once beforehand, so that no test's time limit has to cover building and provisioning.
export default setUpTests;
