namespace Qpalm.Fast.Factorization;

/// <summary>Fills a <see cref="QuotientGraph"/> from a matrix: every node is a variable, and there are no elements yet.</summary>
internal static unsafe class InitialGraph
{
    /// <summary>
    /// A row with more than this many times √n entries stays out of the graph and is ordered last.
    /// It would be scanned at nearly every step, which takes quadratic time.
    /// </summary>
    private const double DenseRowFactor = 10;

    /// <summary>Puts the dense rows at the end of the order and returns their number. All other nodes get a weight and room for a list.</summary>
    public static int SetAsideDenseRows(UpperPattern pattern, Node* nodes, Span<int> order)
    {
        for (int column = 0; column < pattern.Order; column++)
        {
            ReadOnlySpan<int> rows = pattern.RowsAboveDiagonal(column);
            nodes[column].Degree = rows.Length;
            foreach (int row in rows)
                nodes[row].Degree++;
        }

        int limit = (int)(DenseRowFactor * Math.Sqrt(pattern.Order)), start = 0, count = 0;
        for (int node = 0; node < pattern.Order; node++)
        {
            if (nodes[node].Degree > limit)
            {
                order[^++count] = node;
                continue;
            }

            nodes[node].Weight = 1;
            nodes[node].Start = start;
            start += nodes[node].Degree;
        }

        return count;
    }

    /// <summary>Lists the neighbours of each variable, without the dense rows.</summary>
    public static void Connect(UpperPattern pattern, Node* nodes, int* lists)
    {
        for (int column = 0; column < pattern.Order; column++)
        {
            Node* j = nodes + column;
            if (j->Weight == 0)
                continue;

            int* list = lists + j->Start;
            int length = 0;
            foreach (int row in pattern.RowsAboveDiagonal(column))
            {
                Node* i = nodes + row;
                if (i->Weight == 0)
                    continue;
                lists[i->Start + i->Length++] = column;
                list[length++] = row;
            }

            j->Length = length;
        }

        for (Node* i = nodes, end = nodes + pattern.Order; i < end; i++)
            (i->Degree, i->Stamp) = (i->Length, Node.Unvisited);
    }
}
