using System.Linq.Expressions;
using Fermata.Freshness;
using Microsoft.EntityFrameworkCore.Metadata;
using Microsoft.EntityFrameworkCore.Query.SqlExpressions;

namespace Fermata.EntityFrameworkCore;

/// <summary>One SELECT, inside those around it. It finds the only values of a column for which a row can matter.</summary>
/// <param name="tables">Of its FROM, with their joins.</param>
/// <param name="predicate">Its WHERE.</param>
/// <param name="outer">The SELECT that it is inside of.</param>
internal sealed class QueryScope(IReadOnlyList<TableExpressionBase> tables, SqlExpression? predicate, QueryScope? outer)
{
    // Two columns that equal each other would lead round for ever.
    private const int MostSteps = 6;

    /// <summary>Set for a subquery in FROM whose rows pass through one by one, so that conditions on them hold inside it too.</summary>
    public SelectExpression? PassesThrough { get; init; }

    public static TableExpressionBase Unjoined(TableExpressionBase table) =>
        (table as JoinExpressionBase)?.Table ?? table;

    public static Operand? OperandOf(SqlExpression? value) =>
        value switch
        {
            SqlConstantExpression constant => new(Constant: RowKeys.AsStored(constant.Value, constant.TypeMapping)),
            SqlParameterExpression parameter => new(parameter.Name),
            _ => null,
        };

    /// <param name="table">One of its tables.</param>
    /// <param name="alias">What it calls that.</param>
    /// <param name="inResult">Finds a column in the query's result, where that shows all the values that matter.</param>
    public TableUse UseOf(ITable table, string alias, Func<ColumnExpression, Operand?>? inResult = null)
    {
        var conditions = new Dictionary<IColumn, Operand[]>();
        foreach (var column in table.Columns)
        {
            if (ValuesOf(new(alias, column.Name, MostSteps, inResult)) is { } values && RowKeys.IsTrackable(column))
            {
                conditions[column] = values;
            }
        }

        return new(table, conditions);
    }

    private static Operand[]? OperandsOf(IReadOnlyList<SqlExpression> values)
    {
        var operands = values.Count > ReadSet.MostRows ? null : values.Select(OperandOf).ToArray();
        return operands?.Contains(null) == false ? [.. operands.OfType<Operand>()] : null;
    }

    private Operand[]? ValuesOf(Search column)
    {
        if (column.StepsLeft == 0)
        {
            return null;
        }

        if (tables.FirstOrDefault(table => Unjoined(table).Alias == column.Alias) is not { } source)
        {
            return outer?.ValuesOf(column);
        }

        // A right join keeps the rows for which its predicate fails.
        var joinedOn = source is InnerJoinExpression or LeftJoinExpression
            ? ((PredicateJoinExpressionBase)source).JoinPredicate
            : null;
        return ValuesIn(predicate, column)
            ?? ValuesIn(joinedOn, column)
            ?? FromInside(Unjoined(source), column)
            ?? FromOutside(column);
    }

    private Operand[]? FromInside(TableExpressionBase source, Search column)
    {
        if (
            source is not SelectExpression select
            || select.Projection.FirstOrDefault(one => one.Alias == column.Name)?.Expression
                is not ColumnExpression inner
        )
        {
            return null;
        }

        return new QueryScope(select.Tables, select.Predicate, this).ValuesOf(
            column.Next(inner.TableAlias, inner.Name)
        );
    }

    private Operand[]? FromOutside(Search column)
    {
        var projection = PassesThrough?.Projection.FirstOrDefault(one => column.Is(one.Expression));
        return projection is null ? null : outer!.ValuesOf(column.Next(PassesThrough!.Alias!, projection.Alias));
    }

    /// <summary>The only values of the column for which the condition can hold, or null if it may for any.</summary>
    private Operand[]? ValuesIn(SqlExpression? condition, Search column)
    {
        switch (condition)
        {
            case SqlBinaryExpression { OperatorType: ExpressionType.AndAlso } both:
                return ValuesIn(both.Left, column) ?? ValuesIn(both.Right, column);
            case SqlBinaryExpression { OperatorType: ExpressionType.OrElse } either:
                var left = ValuesIn(either.Left, column);
                var right = left is null || left.Length >= ReadSet.MostRows ? null : ValuesIn(either.Right, column);
                return right is null ? null : [.. left!, .. right];
            case SqlBinaryExpression { OperatorType: ExpressionType.Equal } equal when column.Is(equal.Left):
                return ValuesEqualTo(equal.Right, column);
            case SqlBinaryExpression { OperatorType: ExpressionType.Equal } equal when column.Is(equal.Right):
                return ValuesEqualTo(equal.Left, column);
            case InExpression { Values: { } values } among when column.Is(among.Item):
                return OperandsOf(values);
            default:
                return null;
        }
    }

    private Operand[]? ValuesEqualTo(SqlExpression value, Search column)
    {
        if (value is not ColumnExpression other)
        {
            return OperandsOf([value]);
        }

        if (ValuesOf(column.Next(other.TableAlias, other.Name)) is { } values)
        {
            return values;
        }

        return column.InResult?.Invoke(other) is { } inResult ? [inResult] : null;
    }

    private sealed record Search(string Alias, string Name, int StepsLeft, Func<ColumnExpression, Operand?>? InResult)
    {
        public bool Is(SqlExpression expression) =>
            expression is ColumnExpression column && column.TableAlias == Alias && column.Name == Name;

        public Search Next(string alias, string name) => new(alias, name, StepsLeft - 1, InResult);
    }
}
