using System.Data.Common;
using System.Linq.Expressions;
using Microsoft.EntityFrameworkCore.Metadata;
using Microsoft.EntityFrameworkCore.Query.SqlExpressions;

namespace Fermata.EntityFrameworkCore;

/// <summary>
/// A post that is found by its slug has an id that only the result shows. Its comments can go by that id, as long as they have no
/// say in which posts are in the result.
/// </summary>
internal sealed class ResultColumns(SelectExpression query)
{
    private readonly bool _showsEachRow =
        query is { IsDistinct: false, GroupBy.Count: 0, Offset: null }
        && !query.Tables.Any(table => table is RightJoinExpression)
        // For other types, EF Core casts the reader to the provider's own class.
        && query.Projection.All(one =>
            one.Expression.TypeMapping?.GetDataReaderMethod().DeclaringType == typeof(DbDataReader)
        );

    /// <summary>Whether the rows are sorted by a table that goes by the result, so that a part of them shows too little.</summary>
    public bool NeedsAllRows { get; private set; }

    /// <summary>For a subquery among the selected values. Null if it cannot go by the result.</summary>
    public Func<ColumnExpression, Operand?>? ForProjection() =>
        _showsEachRow ? column => Find(column, query.Tables.Count) : null;

    /// <summary>The same for the table at that place in FROM.</summary>
    public Func<ColumnExpression, Operand?>? ForTable(int place)
    {
        var fromHere = query.Tables.Skip(place).ToList();
        var aliases = fromHere.Select(table => QueryScope.Unjoined(table).Alias).ToHashSet();
        if (!_showsEachRow || !fromHere.TrueForAll(KeepsEveryRow) || Mentions.Any(query.Predicate, aliases))
        {
            return null;
        }

        var isSortedByIt = query.Orderings.Any(ordering => Mentions.Any(ordering.Expression, aliases));
        NeedsAllRows |= isSortedByIt;
        return isSortedByIt && query.Limit is not null ? null : column => Find(column, place);
    }

    private static IColumn? BaseOf(ColumnExpression column, IEnumerable<TableExpressionBase> tables) =>
        tables
            .Where(table => table is not LeftJoinExpression)
            .Select(QueryScope.Unjoined)
            .FirstOrDefault(table => table.Alias == column.TableAlias) switch
        {
            TableExpression { Table: ITable table } => table.FindColumn(column.Name),
            SelectExpression select
                when select.Projection.FirstOrDefault(one => one.Alias == column.Name)?.Expression
                    is ColumnExpression inner => BaseOf(inner, select.Tables),
            _ => null,
        };

    /// <summary>An inner join does too, if it follows a foreign key that cannot be null.</summary>
    private bool KeepsEveryRow(TableExpressionBase join)
    {
        if (
            join
            is not InnerJoinExpression
            {
                Table: TableExpression target,
                JoinPredicate: SqlBinaryExpression
                {
                    OperatorType: ExpressionType.Equal,
                    Left: ColumnExpression from,
                    Right: ColumnExpression to
                }
            }
        )
        {
            return join is LeftJoinExpression;
        }

        return to.TableAlias == target.Alias
            && BaseOf(from, query.Tables) is { IsNullable: false } column
            && column.Table.ForeignKeyConstraints.Any(key =>
                key.PrincipalTable == target.Table
                && key.Columns.SequenceEqual([column])
                && key.PrincipalColumns[0].Name == to.Name
            );
    }

    private Operand? Find(ColumnExpression column, int before)
    {
        var isEarlier = query.Tables.Take(before).Any(table => QueryScope.Unjoined(table).Alias == column.TableAlias);
        var ordinal = query
            .Projection.ToList()
            .FindIndex(one =>
                one.Expression is ColumnExpression shown
                && (shown.TableAlias, shown.Name) == (column.TableAlias, column.Name)
            );
        return isEarlier && ordinal >= 0 ? new(Ordinal: ordinal) : null;
    }

    private sealed class Mentions(HashSet<string?> aliases) : ExpressionVisitor
    {
        private bool _isFound;

        public static bool Any(Expression? expression, HashSet<string?> aliases)
        {
            var mentions = new Mentions(aliases);
            mentions.Visit(expression);
            return mentions._isFound;
        }

        protected override Expression VisitExtension(Expression node)
        {
            _isFound |= node is ColumnExpression column && aliases.Contains(column.TableAlias);
            return base.VisitExtension(node);
        }
    }
}
