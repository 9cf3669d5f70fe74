using Fermata;
using Fermata.Hosting;
using Microsoft.Azure.Functions.Worker.Builder;

var builder = FunctionsApplication.CreateBuilder(args);
builder.ConfigureFunctionsWebApplication();

try
{
    builder.AddFermata();
}
catch (SettingException exception)
{
    Console.Error.WriteLine(exception.Message);
    return 1;
}

Site.AddServices(builder);
await builder.Build().RunAsync();
return 0;
