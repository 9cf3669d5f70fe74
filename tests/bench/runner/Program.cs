using Fermata.Bench;
using Fermata.Cli;

return await Commands.RunAsync(args, Benchmark.Create(), Soak.Create());
