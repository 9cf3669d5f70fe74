using Microsoft.EntityFrameworkCore;

namespace Fermata.Shop;

/// <summary>
/// SQLite in the temporary folder, because the app's own may be read-only. Instances on one machine share the file, but in Azure
/// each has its own, and loses it when it stops. A real site uses a database server here, such as Azure SQL or PostgreSQL.
/// </summary>
internal static class ShopFile
{
    private static readonly Lock Creating = new();

    /// <summary>Creates and seeds it at first use.</summary>
    public static string Connection(IConfiguration configuration)
    {
        var site = configuration["Fermata:Storage:Container"] ?? "fermata";
        var file = Path.Combine(Path.GetTempPath(), $"{site}-products-{Environment.UserName}.db");
        lock (Creating)
        {
            if (!File.Exists(file))
            {
                Create(file);
            }
        }

        return ConnectionTo(file);
    }

    private static string ConnectionTo(string file) => $"Data Source=\"{file}\"";

    /// <summary>Under another name until it is whole, because another instance may be doing the same.</summary>
    private static void Create(string file)
    {
        var unfinished = $"{file}.{Guid.NewGuid():N}";
        using (var db = new ShopDb(new DbContextOptionsBuilder<ShopDb>().UseSqlite(ConnectionTo(unfinished)).Options))
        {
            db.Database.EnsureCreated();
            db.AddRange(Stock.First());
            db.SaveChanges();
        }

        Microsoft.Data.Sqlite.SqliteConnection.ClearAllPools();
        try
        {
            File.Move(unfinished, file);
        }
        catch (IOException) when (File.Exists(file))
        {
            File.Delete(unfinished);
        }
    }
}
