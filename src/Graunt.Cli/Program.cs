using System.Runtime.InteropServices;
using System.Text;
using Graunt.Cli;
using Graunt.IO.Records;

if (args is ["fit", ..]) Heap.PrepareForFit();
if (args.Length > 1 && Environment.ProcessorCount > 1) new Thread(() => Rehearsal.Read()) { IsBackground = true }.Start();

using var cancellation = new CancellationTokenSource();
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);

bool terminal = !Console.IsOutputRedirected;
Encoding encoding = terminal && OperatingSystem.IsWindows() ? Console.OutputEncoding : new UTF8Encoding(false);
var output = new StreamWriter(Console.OpenStandardOutput(), encoding, 1 << 16);
var error = new StreamWriter(Console.OpenStandardError(), encoding);
var shell = new Shell(output, error)
{
    TerminalWidth = terminal ? Console.WindowWidth is > 20 and int width ? width : 80 : null,
    ShowsProgress = !Console.IsErrorRedirected,
};
return shell.Run(args, cancellation.Token);

// The first signal lets the work stop and clear away a half-written file. Work that is blocked, as on standard input, is then ended.
void Stop(PosixSignalContext signal)
{
    signal.Cancel = !cancellation.IsCancellationRequested;
    cancellation.Cancel();
    Task.Delay(TimeSpan.FromSeconds(3)).ContinueWith(_ => Environment.Exit(130), TaskScheduler.Default);
}
