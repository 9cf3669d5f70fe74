using System.Linq.Expressions;
using Microsoft.EntityFrameworkCore.Metadata;
using Microsoft.EntityFrameworkCore.Query.SqlExpressions;

namespace Fermata.EntityFrameworkCore;

/// <summary>Finds the tables in a tree of SQL, and for each the values that its rows must have to matter.</summary>
internal sealed class FootprintFinder : ExpressionVisitor
{
    private readonly List<TableUse> _tables = [];
    private bool _hasUnknownTables;
    private QueryScope? _scope;
    private Func<ColumnExpression, Operand?>? _inResult;

    public static Footprint Of(Expression command)
    {
        switch (command)
        {
            case DeleteExpression delete:
                return OfWrite(delete.Table, delete.SelectExpression.Predicate) with { Deletes = true };
            case UpdateExpression update:
                return OfUpdate(update);
            case SelectExpression select:
                return new FootprintFinder().OfQuery(select);
            default:
                return OfProvidersWrite(command);
        }
    }

    protected override Expression VisitExtension(Expression node)
    {
        switch (node)
        {
            case SelectExpression select:
                var outer = _scope;
                _scope = new(select.Tables, select.Predicate, outer)
                {
                    PassesThrough = PassesThrough(select) ? select : null,
                };
                base.VisitExtension(select);
                _scope = outer;
                return node;
            case TableExpression { Table: ITable table } named:
                _tables.Add(_scope!.UseOf(table, named.Alias, _inResult));
                return node;
            case TableExpression
            or FromSqlExpression
            or TableValuedFunctionExpression { IsBuiltIn: false }
            or SqlFunctionExpression { IsBuiltIn: false }:
                _hasUnknownTables = true;
                break;
        }

        return base.VisitExtension(node);
    }

    /// <summary>Any other kind of value may be a window function, which looks at other rows.</summary>
    private static bool PassesThrough(SelectExpression select) =>
        select is { Alias: not null, Limit: null, Offset: null, GroupBy.Count: 0 }
        && select.Projection.All(one => one.Expression is ColumnExpression or SqlConstantExpression);

    private static Footprint OfUpdate(UpdateExpression update)
    {
        // A part of a JSON column is set in another way, and which column that is cannot be told.
        if (
            update.Table.Table is ITable table
            && update.ColumnValueSetters.Any(setter => setter.Column is not ColumnExpression)
        )
        {
            return new([new(table, [])], false)
            {
                Setters = table.Columns.ToDictionary(column => column.Name, _ => (Operand?)null),
            };
        }

        return OfWrite(update.Table, update.SelectExpression.Predicate) with
        {
            Setters = update
                .ColumnValueSetters.Where(setter => setter.Column is ColumnExpression)
                .GroupBy(setter => ((ColumnExpression)setter.Column).Name)
                .ToDictionary(
                    same => same.Key,
                    same => same.Count() == 1 ? QueryScope.OperandOf(same.First().Value) : null
                ),
        };
    }

    /// <summary>Npgsql has a DELETE of its own.</summary>
    private static Footprint OfProvidersWrite(Expression command)
    {
        var type = command.GetType();
        if (
            !type.Name.EndsWith(nameof(DeleteExpression), StringComparison.Ordinal)
            || type.GetProperty("Table")?.GetValue(command) is not TableExpression target
        )
        {
            return Footprint.Unknown;
        }

        return OfWrite(target, type.GetProperty("Predicate")?.GetValue(command) as SqlExpression) with
        {
            Deletes = true,
        };
    }

    private static Footprint OfWrite(TableExpression target, SqlExpression? predicate) =>
        target.Table is ITable table
            ? new([new QueryScope([target], predicate, null).UseOf(table, target.Alias)], false)
            : Footprint.Unknown;

    private Footprint OfQuery(SelectExpression query)
    {
        var result = new ResultColumns(query);
        _scope = new(query.Tables, query.Predicate, null);
        foreach (var (place, table) in query.Tables.Index())
        {
            _inResult = result.ForTable(place);
            Visit(table);
        }

        _inResult = result.ForProjection();
        query.Projection.ToList().ForEach(projection => Visit(projection));

        _inResult = null;
        List<Expression?> others =
        [
            query.Predicate,
            query.Having,
            query.Limit,
            query.Offset,
            .. query.GroupBy,
            .. query.Orderings,
        ];
        others.ForEach(other => Visit(other));
        return new(_tables, _hasUnknownTables) { NeedsAllRows = result.NeedsAllRows };
    }
}
