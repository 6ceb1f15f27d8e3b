//! Draws a page, and keeps a bar in step with a slider.
//!
//! Usage: `panel PORT SECONDS`, such as `panel tcp://127.0.0.1:7000 60`

use std::{error::Error, time::Duration};

use uarttft::{Command, Event, Font, Notification, Options, Screen};

async fn draw(screen: &Screen) -> Result<(), uarttft::Error> {
    screen.send(Command::Picture { entry: 0 }).await?;
    screen.text(Font::Normal1, 0, "Fan speed").await?;
    screen.send(Command::Slider { entry: 0 }).await?;
    Ok(())
}

async fn serve(screen: &Screen) -> Result<(), uarttft::Error> {
    let mut events = screen.events();
    draw(screen).await?;
    while let Some(notification) = events.next().await {
        match notification {
            Notification::Event(Event::Slider { percent, .. }) => {
                println!("{percent} %");
                screen
                    .send(Command::Bar {
                        entry: 0,
                        length: 2 * u16::from(percent),
                    })
                    .await?;
            }
            // The screen has forgotten all that it was told.
            Notification::Event(Event::Restarted { .. }) | Notification::Reconnected => {
                draw(screen).await?
            }
            _ => {}
        }
    }
    Ok(())
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Box<dyn Error>> {
    let [_, port, seconds] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("usage: panel PORT SECONDS".into());
    };
    let mut options = Options::default();
    options.reconnect = true;
    let screen = Screen::open(port, options).await?;
    tokio::time::timeout(Duration::from_secs(seconds.parse()?), serve(&screen))
        .await
        .unwrap_or(Ok(()))?;
    println!("{:?}", screen.counters());
    Ok(())
}
