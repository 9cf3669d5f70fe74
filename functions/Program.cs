using Fermata;
using Fermata.Hosting;
using Microsoft.Azure.Functions.Worker.Builder;

try
{
    var builder = FunctionsApplication.CreateBuilder(args);
    var storageChecked = builder.AddFermata();
    builder.ConfigureFunctionsWebApplication();
    Site.AddServices(builder);

    var host = builder.Build();
    await storageChecked;
    HeadStart.WhileTheHostStarts(host.Services);
    await host.RunAsync();
    return 0;
}
catch (SettingException exception)
{
    Console.Error.WriteLine(exception.Message);
    return 1;
}
