function mpc = grid
%GRID  A synthetic triangle with a spur, a bus out of service and a DC line.
mpc.version = '2';
mpc.baseMVA = 100;

%	bus	type	Pd	Qd	Gs	Bs	area	Vm	Va	baseKV	zone	Vmax	Vmin
mpc.bus = [  % the 'loads' only share out the demand
	1	3	0	0	0	0	1	1	0	230	1	1.1	0.9;
	2	1	10	0	0	0	1	1	0	230	1	1.1	0.9;
	30	1	25	0	5	0	1	1	0	230	1	1.1	0.9;
	4	1	0	0	0	0	1	1	0	230	1	1.1	0.9;
	5	4	99	0	0	0	1	1	0	230	1	1.1	0.9;
];
mpc.gen = [1 0 0 Inf -Inf 1 100 1 50/3 0];

%	from	to	r	x	b	rateA	rateB	rateC	tap	shift	status	least	most
mpc.branch = [
	1	2	0.01	0.1	0	50	60	70	0	0	1	-360	360;
	2	30	0.01	0.2	0	40	45	0	1.25	0	1	-360	360;
	1	30	0.01	0.5	0	0	0	0	0	0	1	-360	360;
	1	30	0.01	0.5	0	10	10	10	0	0	0	-360	360;
	30	4	0.01	2.5e-1	0	20	0	0	0	0	1	-360	360;
	4	5	0.01	0.1	0	20	0	0	0	0	1	-360	360;
];
mpc.dcline = [1, 4, 1, 0, 0, 0, 0, 1, 1, -5, 8, ... the rest is reactive power, and losses
	0, 0, 0, 0, 0, 0];
mpc.bus_name = {
	'North; 100% [old]';
	'bus = [';
};
%{
mpc.branch(:, 4) = 0;
%}
