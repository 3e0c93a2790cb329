eval figure("time_to_solution", 640, 360)
set title "How much sooner the heat flux is within 3% than by DSMC alone"
set datafile missing NaN
set logscale xy
set xlabel "Knudsen number"
set ylabel "ratio of processor times"
set xrange [0.0014:0.08]
set yrange [0.5:100]
set xtics (0.002, 0.005, 0.01, 0.02, 0.05)
set ytics (0.5, 1, 2, 5, 10, 20, 50, 100)
set key top right
gain(flow) = strcol(1) eq flow ? column("gain") : NaN
plot "time_to_solution.csv" using "knudsen":(gain("Fourier")) with linespoints title "Fourier flow", \
     "" using "knudsen":(gain("Cylinder")) with linespoints title "Cylinder at Mach 10", \
     1 lt 7 dt 2 notitle
