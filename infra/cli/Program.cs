using Fermata.Cli;
using Fermata.Cli.Running;
using Fermata.Cli.Shipping;

return await Commands.RunAsync(
    args,
    StartCommand.Create(),
    DevCommand.Create(),
    PackageCommand.Create(),
    DeployCommand.Create(),
    CheckCommand.Create()
);
