function mpc = case3
%CASE3  A synthetic triangle with every kind of generator.
mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [
	1	3	0	0	0	0	1	1	0	230	1	1.1	0.9;
	2	1	0	0	0	0	1	1	0	230	1	1.1	0.9;
	3	1	140	0	10	0	1	1	0	230	1	1.1	0.9;
];
%	bus	Pg	Qg	Qmax	Qmin	Vg	mBase	status	Pmax	Pmin
mpc.gen = [
	1	0	0	0	0	1	100	1	300	0;
	3	0	0	0	0	1	100	1	300	20;
	3	0	0	0	0	1	100	0	300	0;
	3	0	0	0	0	1	100	1	0	-10;
];
mpc.branch = [
	1	2	0	0.1	0	0	0	0	0	0	1	-360	360;
	2	3	0	0.1	0	0	0	0	0	0	1	-360	360;
	1	3	0	0.1	0	60	0	0	0	0	1	-360	360;
];
mpc.gencost = [
	2	0	0	3	0	10	5	0;
	1	0	7	2	0	100	200	10100;
	2	0	0	2	1	0	0	0;
	2	0	0	2	80	0	0	0;
];
