using ScottPlot;

namespace Qpalm.Fast.Examples;

internal sealed record Sample(double[] State, double Target, double Force);

/// <summary>Plots a run, with a panel for each quantity.</summary>
internal static class Chart
{
    public static void Save(string path, List<Sample> samples, double maxSpeed, double maxAngle, double maxForce)
    {
        double[] times = [.. samples.Select((_, step) => step * CartPole.Period)];
        var figure = new Multiplot();
        figure.AddPlots(4);

        Plot position = Panel(0, "Position (m)", sample => sample.State[0], null);
        var target = position.Add.ScatterLine(times, samples.Select(sample => sample.Target).ToArray(), Colors.Gray);
        (target.LinePattern, target.ConnectStyle, target.LegendText) = (LinePattern.Dashed, ConnectStyle.StepHorizontal, "reference");
        position.ShowLegend(Alignment.LowerRight);
        Panel(1, "Speed (m/s)", sample => sample.State[1], (maxSpeed, "soft bounds"));
        Panel(2, "Angle (rad)", sample => sample.State[2], (maxAngle, "soft bounds"));
        Panel(3, "Force (N)", sample => sample.Force, (maxForce, "hard bounds")).XLabel("Time (s)");
        figure.SavePng(path, 900, 760);

        Plot Panel(int index, string label, Func<Sample, double> value, (double Size, string Name)? limit)
        {
            Plot plot = figure.GetPlot(index);
            var line = plot.Add.ScatterLine(times, samples.Select(value).ToArray());
            (line.LineWidth, line.ConnectStyle) = (2, index == 3 ? ConnectStyle.StepHorizontal : ConnectStyle.Straight);
            if (limit is var (size, name))
            {
                plot.Add.HorizontalLine(-size, 1, Colors.Crimson, LinePattern.Dashed);
                plot.Add.HorizontalLine(size, 1, Colors.Crimson, LinePattern.Dashed).LegendText = name;
                plot.ShowLegend(index == 2 ? Alignment.UpperRight : Alignment.LowerRight);
            }

            plot.YLabel(label);
            plot.Axes.Margins(horizontal: 0, vertical: 0.15);
            plot.Layout.Fixed(new PixelPadding(left: 75, right: 15, bottom: index == 3 ? 50 : 28, top: 10));
            return plot;
        }
    }
}
